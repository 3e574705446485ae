from committee.sittings.views import (
    agenda,
    arranging,
    blocks,
    minutes,
    motions,
    reading,
    sample,
    voting,
)
from committee.sittings.views.to_do import tasks_for
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

SECRETARIAT = [Role.SECRETARIAT]
BOTH = [Role.SECRETARIAT, Role.COMMITTEE]
SITTING = "<uuid:sitting_id>/"
ITEM = "items/<uuid:item_id>/"
MOTION = ITEM + "motions/<uuid:motion_id>/"
BLOCK = "blocks/<uuid:block_id>/"

_sessions = Pages("sessions/", SECRETARIAT)
_sessions.add("", reading.sitting_list, "sessions", BOTH)
_sessions.add("new/", arranging.Call, "session_new")
_sessions.add(SITTING, reading.sitting_detail, "session", BOTH)
_sessions.add(SITTING + "move/", arranging.Move, "session_move")
_sessions.add(SITTING + "agenda/", agenda.AddWaiting, "session_agenda")
_sessions.add(SITTING + "deadline/", agenda.AddDeadline, "session_deadline")
_sessions.add(SITTING + "reopening/", agenda.AddReopening, "session_reopening")
_sessions.add(SITTING + "send/", arranging.SendAgenda, "session_send")
_sessions.add(SITTING + "attendance/", arranging.TakeAttendance, "attendance")
_sessions.add(SITTING + "close/", arranging.Close, "session_close")
_sessions.add(SITTING + "pack.pdf", reading.pack, "pack", BOTH)
_sessions.add(SITTING + "minutes/", minutes.Minutes, "minutes", BOTH)
_sessions.add(SITTING + "minutes.pdf", reading.minutes_pdf, "minutes_pdf", BOTH)
_sessions.add(SITTING + "block/", blocks.PutBlock, "block_put", BOTH)
_sessions.add(SITTING + "sample/", sample.Sample, "sample", BOTH)
_sessions.add(SITTING + "sample/next/", sample.next_claim, "sample_next", [Role.COMMITTEE])
_sessions.add(BLOCK, blocks.block_detail, "block", BOTH)
_sessions.add(BLOCK + "vote/", blocks.vote, "block_vote", [Role.COMMITTEE])
_sessions.add(BLOCK + "spoken/", blocks.RecordSpokenBlockVote, "block_spoken_vote")
_sessions.add(BLOCK + "close/", blocks.CloseBlock, "block_close", BOTH)
_sessions.add(BLOCK + "take-out/<uuid:motion_id>/", blocks.take_out, "block_take_out", BOTH)
_sessions.add(ITEM, voting.item_detail, "item", BOTH)
_sessions.add(ITEM + "remove/", agenda.RemoveItem, "item_remove")
_sessions.add(ITEM + "minute/", minutes.WriteMinute, "item_minute")
_sessions.add(ITEM + "put/<slug:kind>/", motions.PutMotion, "motion_put", BOTH)
_sessions.add(ITEM + "put/<slug:kind>/<uuid:about>/", motions.PutMotion, "motion_put_about", BOTH)
_sessions.add(MOTION + "vote/", voting.vote, "motion_vote", [Role.COMMITTEE])
_sessions.add(MOTION + "spoken/", voting.RecordSpokenVote, "motion_spoken_vote")
_sessions.add(MOTION + "close/", voting.CloseVote, "motion_close", BOTH)
_sessions.add(MOTION + "withdraw/", voting.WithdrawMotion, "motion_withdraw", BOTH)

console.add_page(
    "claims/selected/agenda/", agenda.ListMany.as_view(), name="claims_list", roles=SECRETARIAT
)
console.add_page(
    "claims/<slug:reference>/review/", sample.review, name="claim_review", roles=[Role.COMMITTEE]
)
console.add_section("Sessions", "Agendas, packs, votes and minutes.", page="sessions", order=20)
console.add_tasks(tasks_for)
