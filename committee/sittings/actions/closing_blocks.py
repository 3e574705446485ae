"""Having the worker close the vote on a large block, which takes too long for a page."""

from datetime import datetime

from django.utils import timezone

from committee.sittings.actions.blocks import close_block
from committee.sittings.models import Block, Sitting
from committee.sittings.queries.blocks import open_in_blocks
from p232site.accounts.models import User
from p232site.files.actions.background import start_background_request
from p232site.files.models import BackgroundRequest


def start_closing(
    *, block: Block, motions: int, early: bool, address: str, by: User, now: datetime
) -> BackgroundRequest:
    """Queue the closing of so many motions. `close_block` checks who may close each."""
    arguments = {"block": str(block.pk), "motions": motions, "early": early}
    return start_background_request(close_as_asked, arguments, address=address, by=by, now=now)


def close_as_asked(work: BackgroundRequest) -> None:
    block, early = Block.objects.get(pk=work.arguments["block"]), work.arguments["early"]
    batch = close_block(block_id=block.pk, early=early, by=work.owner, now=timezone.now())
    skipped = [(str(claim), reason) for claim, reason in batch.skipped]
    work.outcome = {"done": [str(claim.pk) for claim in batch.done], "skipped": skipped}


def is_being_closed(sitting: Sitting) -> bool:
    """Whether the worker has yet to finish closing any of the session's blocks."""
    blocks = set(open_in_blocks().filter(block__sitting=sitting).values_list("block", flat=True))
    function = f"{close_as_asked.__module__}.{close_as_asked.__name__}"
    waiting = BackgroundRequest.objects.filter(function=function, finished_at=None)
    return not {each.arguments["block"] for each in waiting}.isdisjoint(map(str, blocks))
