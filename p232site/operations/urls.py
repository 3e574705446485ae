from django.urls import path

from p232site.operations.views.mailbox import mailbox

app_name = "operations"

urlpatterns = [
    path("rehearsal/mail/", mailbox, name="mailbox"),
]
