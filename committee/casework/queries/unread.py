"""Answers that nobody has read, and who should read each."""

from collections.abc import Collection, Iterable
from functools import cache
from uuid import UUID

from django.db.models import QuerySet

from committee.casework.models import Assignment, UnreadAnswer
from committee.casework.queries.access import DELIBERATORS, cases_for
from p232site.accounts.models import Role, User


def unread_answers() -> QuerySet[UnreadAnswer]:
    """Return every unread answer, whoever may see its claim."""
    return UnreadAnswer.objects.select_related("claim", "request", "asked_by")


def claims_with_unread_answers(claim_ids: Collection[UUID]) -> set[UUID]:
    return set(UnreadAnswer.objects.filter(claim__in=claim_ids).values_list("claim", flat=True))


def readers_of(answers: Collection[UnreadAnswer]) -> dict[UnreadAnswer, list[User]]:
    """Return who should read each answer. Only those who may see its claim are chosen.

    That is whoever asked or, failing them, the claim's owner or else the whole secretariat. The
    queries grow with the number of these people, and not with the number of answers.
    """
    claim_ids = {answer.claim_id for answer in answers}
    assignments = Assignment.objects.filter(claim__in=claim_ids).select_related("owner")
    owners = {each.claim_id: each.owner for each in assignments}
    secretariat = User.objects.with_role(Role.SECRETARIAT)

    @cache
    def open_to(person: User) -> set[UUID]:
        if person.roles.isdisjoint(DELIBERATORS):
            return set()
        return set(cases_for(person).filter(pk__in=claim_ids).values_list("pk", flat=True))

    def cleared(people: Iterable[User | None], answer: UnreadAnswer) -> list[User]:
        others = (each for each in people if each and each.pk != answer.answered_by_id)
        return [each for each in others if answer.claim_id in open_to(each)]

    return {
        answer: cleared([answer.asked_by], answer)
        or cleared([owners.get(answer.claim_id)], answer)
        or cleared(secretariat, answer)
        for answer in answers
    }
