from claims.forms.evidence import FilesField
from p232site.core.forms import Form, TextField


class AnswerForm(Form):
    """An answer to a request. The action checks that it has text or files."""

    answer = TextField(label="Your answer", rows=8, required=False)
    uploads = FilesField(label="Files", required=False)

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return list(self.fields)


class MessageForm(Form):
    text = TextField(label="Your message", error_messages={"required": "Write your message."})
    uploads = FilesField(label="Documents", required=False)
