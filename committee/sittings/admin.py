from committee.sittings.views import agenda, arranging, blocks, minutes, motions, reading, voting
from committee.sittings.views.to_do import tasks_for
from p232site.accounts.models import Role
from p232site.console.site import View, console

SECRETARIAT = [Role.SECRETARIAT]
BOTH = [Role.SECRETARIAT, Role.COMMITTEE]
SITTING = "<uuid:sitting_id>/"
ITEM = "items/<uuid:item_id>/"
MOTION = ITEM + "motions/<uuid:motion_id>/"

BLOCK = "blocks/<uuid:block_id>/"

_PAGES: list[tuple[str, View, str, list[Role]]] = [
    ("", reading.sitting_list, "sessions", BOTH),
    ("new/", arranging.Call.as_view(), "session_new", SECRETARIAT),
    (SITTING, reading.sitting_detail, "session", BOTH),
    (SITTING + "move/", arranging.Move.as_view(), "session_move", SECRETARIAT),
    (SITTING + "agenda/", agenda.AddWaiting.as_view(), "session_agenda", SECRETARIAT),
    (SITTING + "deadline/", agenda.AddDeadline.as_view(), "session_deadline", SECRETARIAT),
    (SITTING + "reopening/", agenda.AddReopening.as_view(), "session_reopening", SECRETARIAT),
    (SITTING + "send/", arranging.SendAgenda.as_view(), "session_send", SECRETARIAT),
    (SITTING + "attendance/", arranging.TakeAttendance.as_view(), "attendance", SECRETARIAT),
    (SITTING + "close/", arranging.Close.as_view(), "session_close", SECRETARIAT),
    (SITTING + "pack.pdf", reading.pack, "pack", BOTH),
    (SITTING + "minutes/", minutes.Minutes.as_view(), "minutes", BOTH),
    (SITTING + "minutes.pdf", reading.minutes_pdf, "minutes_pdf", BOTH),
    (SITTING + "block/", blocks.PutBlock.as_view(), "block_put", BOTH),
    (BLOCK, blocks.block_detail, "block", BOTH),
    (BLOCK + "vote/", blocks.vote, "block_vote", [Role.COMMITTEE]),
    (BLOCK + "spoken/", blocks.RecordSpokenBlockVote.as_view(), "block_spoken_vote", SECRETARIAT),
    (BLOCK + "close/", blocks.CloseBlock.as_view(), "block_close", BOTH),
    (BLOCK + "take-out/<uuid:motion_id>/", blocks.take_out, "block_take_out", BOTH),
    (ITEM, voting.item_detail, "item", BOTH),
    (ITEM + "remove/", agenda.RemoveItem.as_view(), "item_remove", SECRETARIAT),
    (ITEM + "minute/", minutes.WriteMinute.as_view(), "item_minute", SECRETARIAT),
    (ITEM + "put/<slug:kind>/", motions.PutMotion.as_view(), "motion_put", BOTH),
    (ITEM + "put/<slug:kind>/<uuid:about>/", motions.PutMotion.as_view(), "motion_put_about", BOTH),
    (MOTION + "vote/", voting.vote, "motion_vote", [Role.COMMITTEE]),
    (MOTION + "spoken/", voting.RecordSpokenVote.as_view(), "motion_spoken_vote", SECRETARIAT),
    (MOTION + "close/", voting.CloseVote.as_view(), "motion_close", BOTH),
    (MOTION + "withdraw/", voting.WithdrawMotion.as_view(), "motion_withdraw", BOTH),
]
for route, view, name, roles in _PAGES:
    console.add_page(f"sessions/{route}", view, name=name, roles=roles)

console.add_page(
    "claims/selected/agenda/", agenda.ListMany.as_view(), name="claims_list", roles=SECRETARIAT
)
console.add_section("Sessions", "Agendas, packs, votes and minutes.", page="sessions", order=20)
console.add_tasks(tasks_for)
