from typing import Any

from claims.models import Claim
from p232site.accounts.models import User
from p232site.core.forms import Form


class CaseForm(Form):
    def __init__(self, *args: Any, claim: Claim, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.claim, self.user = claim, user
        self.fit_to_claim()

    def fit_to_claim(self) -> None:
        """Set the choices that depend on the claim, and drop the fields it has no use for."""
