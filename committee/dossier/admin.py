from committee.dossier import views
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

console.add_page("audit/", views.audit, name="audit", roles=[Role.ADMINISTRATOR, Role.SECRETARIAT])
_claim = Pages("claims/<slug:reference>/", [Role.SECRETARIAT])
_claim.add("whole-file.zip", views.export, "claim_whole_file")
console.add_section("Audit", "Who did and saw what.", page="audit", order=85)
