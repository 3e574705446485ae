"""The mail that members get about a session."""

from datetime import datetime

from committee.members.models import Undertaking
from committee.members.queries import parties_to_declare
from committee.sittings.models import Item, Sitting
from p232site.accounts.models import User
from p232site.core.digests import digest_of_repr
from p232site.jobs.actions.mail import queue_mail
from p232site.jobs.models import Mail


def send_agenda(sitting: Sitting, member: User, now: datetime) -> None:
    """Mail a member their agenda, or say that they are not needed, if that has changed for them.

    A change to an item that is hidden from them sends nothing.
    """
    items = Item.objects.visible_to(member, now).filter(sitting=sitting)
    business = sorted(map(str, items.values_list("pk", "claims", "requests")))
    about = f"agenda:{sitting.pk}"
    earlier = Mail.objects.filter(recipient=member.email, key__startswith=about)
    count = earlier.count()
    if business and not sitting.closed_at:
        template, news = "agenda", digest_of_repr((sitting.starts_at, sitting.place, business))
    elif business or count:
        template, news = "not_needed", "none"
    else:
        return
    # Keys are numbered so that a change back to an earlier time or agenda is mailed too.
    if not earlier.filter(key=f"{about}:{count}:{news}").exists():
        key = f"{about}:{count + 1}:{news}"
        queue_mail(f"sittings/{template}", to=[member], key=key, context={"sitting": sitting})


def remind_to_declare(member: User, now: datetime) -> None:
    undeclared = list(parties_to_declare(member, now).values_list("pk", flat=True))
    if undeclared or not Undertaking.objects.filter(person=member).exists():
        key = f"declare:{digest_of_repr((undeclared,))}"
        queue_mail("sittings/declare", to=[member], key=key, context={})
