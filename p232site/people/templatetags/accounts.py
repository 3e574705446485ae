from django import forms, template
from django.conf import settings

from p232site.people.forms import PASSWORD_HINT
from p232site.people.sign_in.sessions import owes_second_factor

register = template.Library()

# The label and hint of each field in allauth's forms.
_WORDING = {
    "code": ("Code", ""),
    "email": ("Email address", ""),
    "login": ("Email address", ""),
    "name": ("Name for this passkey", "Such as “Work laptop”."),
    "oldpassword": ("Current password", ""),
    "password": ("Password", ""),
    "password1": ("New password", PASSWORD_HINT),
    "password2": ("Type it again", ""),
    "passwordless": ("Let me sign in with this passkey alone", ""),
}


@register.filter
def in_our_words(form: forms.Form) -> forms.Form:
    for field in form.visible_fields():
        field.label, field.help_text = _WORDING[field.name]
        field.field.widget.attrs.pop("placeholder", None)
        if field.name == "code":
            field.field.widget.attrs |= {"class": "input-short", "inputmode": "numeric"}
    return form


@register.simple_tag
def single_sign_on_name() -> str:
    return settings.P232_OIDC_NAME if settings.P232_OIDC_ISSUER else ""


@register.simple_tag
def idle_minutes() -> int:
    return int(settings.P232_IDLE_MINUTES)


register.filter(owes_second_factor)
