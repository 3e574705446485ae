"""Every route, and who may use it. Everyone else must be refused, whatever the method.

The people and records are those of `world.py`. An address is filled with the records that have
its parameters' names, unless the row names others. `recorded` pages must write an audit entry.
"""

from typing import NamedTuple

PARTY = "preparer signatory"
STAFF = "secretariat operator distributor authority"
COMMITTEE = "member recused expert"
SIGNED_IN = f"{PARTY} rival leaver {COMMITTEE} {STAFF} administrator"
EVERYONE = f"{SIGNED_IN} visitor token rival_token"
TOKENS = "token rival_token"
NOBODY = ""


class Row(NamedTuple):
    who: list[str]
    routes: list[str]
    recorded: bool
    records: dict[str, str]


def row(who, routes, *, within="", recorded=False, **records):
    return Row(who.split(), [within + name for name in routes.split()], recorded, records)


def console(who, routes, **details):
    return row(who, routes, within="console:", **details)


def party(routes, who=PARTY, **details):
    return row(who, routes, within="claims:", **{"recorded": True} | details)


def case(who, routes, **details):
    return console(who, routes, **{"recorded": True} | details)


def api(who, routes, **details):
    return row(who, routes, within="api:", **details)


# fmt: off
TABLE = [
    # The public
    row(EVERYONE, "privacy accessibility"),
    row(EVERYONE, "home claims:guide market:events market:event totals:index api_pages:docs"),
    row(EVERYONE, "totals:history totals:csv totals:json", event_id="decided_event"),
    row(EVERYONE, "event_prices day price", within="imbalance:"),
    row(EVERYONE, "imbalance:period", price_id="derived_price"),
    row(EVERYONE, "which_scheme disconnection demand_control", within="calculators:"),
    api(EVERYONE, "openapi-json list_events get_event list_prices list_totals"),
    row(NOBODY, "api:api-root api_not_found"),
    row(NOBODY, "operations:mailbox"),  # only in a rehearsal

    # Getting in
    row(EVERYONE, "account_login account_logout accounts:session mfa_authenticate"),
    row(EVERYONE, "account_reset_password account_reset_password_done mfa_login_webauthn"),
    row(EVERYONE, "account_reset_password_from_key"),
    row(NOBODY, "openid_connect_login openid_connect_callback"),  # only where it is set up
    row(NOBODY, "accounts:single_sign_on"),
    row(f"visitor {TOKENS}", "accounts:invitation"),
    row(SIGNED_IN, "start mfa_index account_reauthenticate account_change_password"),
    row(SIGNED_IN, "mfa_activate_totp mfa_add_webauthn mfa_generate_recovery_codes"),
    row("signatory", "mfa_deactivate_totp mfa_remove_webauthn"),  # the one who has any
    row("signatory", "mfa_view_recovery_codes mfa_download_recovery_codes"),

    # A Party's own pages. The lists are open to all, and hold only the reader's own.
    row(SIGNED_IN, "claims:home claims:calendar accounts:people"),
    row("signatory", "invite cancel_invitation change_role remove", within="accounts:"),
    row("signatory rival", "api_pages:tokens"),
    row("signatory", "api_pages:revoke"),
    party("start time_to_claim", recorded=False),
    party("claim statement evidence_time check ask_for_signature discard", reference="draft"),
    party("evidence evidence_file describe_evidence remove_evidence", reference="draft"),
    party("describe_all tie_evidence warning_note", reference="draft"),
    party("period costs directors_statement generator statement_to_sign remove_generator",
          reference="fuel_draft"),
    party("amend messages event_messages message_file form_receipt discard_prepared",
          file_id="message_file"),
    party("confirmation signed_copy receipt time_for_evidence withdraw", reference="lodged"),
    party("request enclosure finish_evidence"),
    party("notice appeal", reference="decided"),
    row(PARTY, "payments:claim", reference="decided", recorded=True),
    row(PARTY, "overview csv workbook upload remove_uninstructed periods spread unit from_data",
        within="schedules:", reference="draft", code="draft_unit", recorded=True),

    # A Party's own systems
    api(TOKENS, "get_party list_instructions list_deadlines list_claims start_claim"),
    api("token", "get_claim save_statement list_lines save_lines upload_schedule list_evidence "
        "upload_evidence download_evidence delete_evidence", reference="draft", recorded=True),
    api("token", "save_supports", reference="draft"),
    api("token", "save_period save_costs", reference="fuel_draft"),
    api("token", "download_receipt list_notices download_notice",
        reference="decided", recorded=True),

    # Casework
    console(f"{STAFF} {COMMITTEE} administrator", "index"),
    console(f"secretariat {COMMITTEE}", "committees sessions"),
    case(f"secretariat {COMMITTEE}", "claims claims_export event_compare event_compare_export"),
    case("secretariat member expert", "claim claim_instructions claim_schedule claim_unit "
         "claim_schedule_download claim_note claim_draft_notice"),
    case("secretariat member expert", "claim_file", key="evidence_file"),
    case("secretariat member expert", "claim_page_image", key="picture_file", number="first_page"),
    case("secretariat member", "claim_ask claim_reasons"),
    case("secretariat member expert", "claim_messages message_file", file_id="message_file"),
    case("secretariat", "messages event_messages"),
    case("member", "claim_admit claim_accept"),
    case("secretariat member", "claim_request_cancel", key="request_id"),
    case("secretariat", "claims_assign claims_refer claims_word claims_list"),
    case("secretariat", "claims_complete"),
    case(f"secretariat {COMMITTEE}", "claims_find"),  # each claim needs its own permission
    case(COMMITTEE, "claims_accept"),
    case("secretariat member", "claim_adjust claim_revise claim_lacking claim_metered"),
    case("secretariat member", "claim_lift", reference="replacement", key="carried"),
    case("member", "claim_question", reference="replacement", key="question"),
    case("secretariat member", "claim_look_again"),
    case("secretariat member", "notice_reword notice_agree", reference="decided"),
    case("secretariat member", "claim_adjustment_remove", key="adjustment"),
    case("expert", "claim_advise", key="referral"),
    case("secretariat", "claim_check claim_ask_advice claim_whole_file"),
    case("secretariat", "claim_referral_end", key="referral"),
    case("secretariat", "claim_refer", reference="lodged"),
    case(NOBODY, "claim_positions"),  # only for an event with two prices
    console("operator distributor", "requests"),
    case("operator", "request", key="operator_request"),
    console("authority", "applications"),
    case("authority", "application application_file", reference="fuel", key="fuel_file"),
    console("authority secretariat", "guidance guidance_new guidance_withdraw", key="guidance"),

    # Committees and their sessions
    console(f"secretariat {COMMITTEE}", "committee"),
    console("secretariat", "committee_new committee_terms appoint appointment_end "
            "conflict_record conflict_lift"),
    console(COMMITTEE, "declarations undertaking no_conflict conflict"),
    case("secretariat member", "session pack item"),
    case("secretariat member", "minutes minutes_pdf", sitting_id="closed_sitting"),
    console("secretariat member", "motion_put_about motion_close motion_withdraw"),
    console("secretariat member", "motion_put", kind="deferral"),
    console("member", "motion_vote block_vote"),
    case("secretariat member", "block block_put sample"),
    console("member", "sample_next claim_review"),
    console("secretariat member", "block_close block_take_out", motion_id="block_motion"),
    console("secretariat", "block_spoken_vote"),
    console("secretariat", "session_new session_move session_agenda session_deadline "
            "session_reopening session_send attendance session_close item_remove item_minute "
            "motion_spoken_vote"),

    # Payments and totals
    console("secretariat", "payment_events totals"),
    case("secretariat", "payments payment_instructions payment_instructions_export"),
    case("secretariat", "claim_payments payment_prepare", reference="decided"),
    case("secretariat", "payment payment_file payment_approve payment_cancel payment_paid "
         "payment_sent payment_reverse payment_reversal_confirm payment_reversal_drop "
         "payment_paid_anyway",
         key="payment"),
    case("secretariat", "runs run_prepare run run_file run_approve run_sent run_paid run_cancel "
         "run_reverse run_reversal_confirm run_reversal_drop run_paid_anyway"),
    case("secretariat", "share_differences", event_id="reshared_event"),
    case("secretariat", "resharing resharing_file resharing_approve resharing_paid "
         "resharing_cancel resharing_reverse resharing_reversal_confirm resharing_reversal_drop"),
    console("secretariat", "awards_in_question", event_id="decided_event"),
    console("secretariat", "settlement_data shares_upload settlement_upload settlement_file",
            event_id="decided_event", kind="settlement_kind"),
    case("secretariat", "release", event_id="decided_event"),

    # Events and prices
    console(STAFF, "events event exclusions"),
    case("secretariat", "progress_report event_parties contacts_to_fill paper_check paper_scan "
         "paper_discard"),
    console("secretariat", "event_notice contacts_upload chase paper_new"),
    console("secretariat operator", "instructions_undo", event_id="batch_event"),
    console("administrator", "contacts_approve person_erase"),
    console("secretariat", "keeping keeping_hold keeping_destroy keeping_confirm"),
    console(STAFF, "demand demand_export", event_id="partial_event"),
    console(STAFF, "directions", event_id="fuel_event"),
    console("secretariat operator distributor", "instructions instructions_export"),
    console("secretariat operator", "instruction_new instruction_remove instructions_upload "
            "demand_upload exclusion_new exclusions_upload exclusion_remove "
            "bm_units bm_units_export"),
    console("secretariat", "event_new event_correct event_resumption event_restored "
            "event_remove event_suspension event_volumes instruction_lead_party "
            "calendar calendar_year calendar_change fuel_types"),
    console("secretariat", "event_end direction_new direction_units direction_end "
            "direction_remove direction_correct direction_lead_parties", event_id="fuel_event"),
    console("secretariat authority", "event_prices price_comparison price price_approve"),
    console("secretariat authority", "price_period",
            event_id="derived_event", price_id="derived_price"),
    console("secretariat", "price_new price_table price_choose price_correct"),

    # Reference data
    console("secretariat", "reference_data reference_load reference_fetch reference_upload "
            "reference_discard reference_coverage", kind="reference_kind"),
    *(console("secretariat", f"{name} {name}_export") for name in [
        "reference_loads", "reference_revisions", "system_prices", "market_index", "bank_rate",
        "rpi", "bank_holidays", "payment_calendar", "metered_volumes", "physical_notifications",
    ]),

    # Administration
    console("administrator secretariat", "people people_export person invitations"),
    console("administrator secretariat", "jobs jobs_retry job_retry"),
    case("administrator secretariat", "audit"),
    console("administrator", "invite invite_signatory invitation_cancel person_reset person_close "
            "person_reopen person_remove_party"),
    console("administrator", "person_remove_role", person_id="operator_id"),
]
# fmt: on

# The API checks what it is sent before it looks for the claim, so these must get past that.
_LINE = {"bm_unit": "X", "settlement_date": "2026-01-01", "settlement_period": 1, "volume_mwh": "1"}
SOUND_BODY = {
    "statement": {"statement": "Words."},
    "period": {"stage": "final"},
    "costs": {"costs": {}},
    "supports": {"supports": []},
    "schedule": {"lines": [_LINE]},
}

# The claims whose references each person may come across. Nobody else may see any.
MAY_KNOW_OF = {
    "draft fuel_draft": f"{PARTY} token",
    "lodged": f"{PARTY} token secretariat",
    "fuel": f"{PARTY} token secretariat authority",
    "decided replaced replacement in_block in_run": f"{PARTY} token secretariat member",
    "reference": f"{PARTY} token secretariat member expert operator",  # who was asked about it
}
