from celery import shared_task

from p232site.files.actions.scanning import scan_waiting_files


@shared_task
def scan_files() -> None:
    scan_waiting_files()
