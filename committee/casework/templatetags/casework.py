from django import template
from django.forms.utils import flatatt
from django.template.defaulttags import querystring
from django.utils.html import format_html

from claims.queries.generators import days_of

register = template.Library()
register.filter(days_of)


@register.simple_block_tag(takes_context=True)
def move(
    context: template.RequestContext,
    content: str,
    *,
    name: str = "",
    current: bool = False,
    **query: object,
) -> str:
    """Link to another part, file or page of the working screen, keeping the rest of its address.

    While a form is open, it is a button of that form, so that what is typed goes along unsaved.
    `name` is its id.
    """
    is_part = "part" in query
    address = querystring(context, None, **query) + ("" if is_part else "#viewer")
    marked = ("page" if is_part else "true") if current else None
    attributes = flatatt({"id": name or None, "aria-current": marked})
    if context.get("form") is None:
        return format_html('<a{} href="{}">{}</a>', attributes, address, content)
    button = '<button{} class="link" form="draft" name="look" formaction="{}">{}</button>'
    return format_html(button, attributes, address, content)
