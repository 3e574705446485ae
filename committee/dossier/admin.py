from committee.dossier import views
from p232site.accounts.models import Role
from p232site.console.site import console

console.add_page("audit/", views.audit, name="audit", roles=[Role.ADMINISTRATOR, Role.SECRETARIAT])
console.add_page(
    "claims/<slug:reference>/whole-file.zip",
    views.export,
    name="claim_whole_file",
    roles=[Role.SECRETARIAT],
)
console.add_section("Audit", "Who did and saw what.", page="audit", order=85)
