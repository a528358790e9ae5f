"""DSpace's forms files, with each field and each pair on a line of its own."""

from xml.sax.saxutils import escape, quoteattr


def field(element, kind="onebox", label=None, values=None, extra="", **parts):
    names = zip(("dc-schema", "dc-element", "dc-qualifier"), element.split(".", 2), strict=False)
    label = element.split(".")[-1].capitalize() if label is None else label
    named = {**dict(names), "label": label, **{k.replace("_", "-"): v for k, v in parts.items()}}
    inner = "".join(f"<{tag}>{escape(text)}</{tag}>" for tag, text in named.items())
    listed = f" value-pairs-name={quoteattr(values)}" if values else ""
    return f"<field>{inner}<input-type{listed}>{kind}</input-type>{extra}</field>"


TITLE = field("dc.title")


def page(*fields, number=1):
    return "\n".join([f'<page number="{number}">', *fields, "</page>"])


def row(*fields):
    return "\n".join(["<row>", *fields, "</row>"])


def form(name, *parts):
    return "\n".join([f"<form name={quoteattr(name)}>", *parts, "</form>"])


def pairs(name, *entries):
    """An entry is a stored value, or a label and a stored value."""
    both = ((entry, entry) if isinstance(entry, str) else entry for entry in entries)
    lines = (
        f"<pair><displayed-value>{escape(label)}</displayed-value>"
        f"<stored-value>{escape(value)}</stored-value></pair>"
        for label, value in both
    )
    return "\n".join([f'<value-pairs value-pairs-name="{name}">', *lines, "</value-pairs>"])


def forms_file(*forms, lists=(), before=""):
    """The first form starts on line 3."""
    return "\n".join(
        [
            '<!DOCTYPE input-forms SYSTEM "input-forms.dtd">',
            f"<input-forms>{before}<form-definitions>",
            *forms,
            "</form-definitions><form-value-pairs>",
            *lists,
            "</form-value-pairs></input-forms>",
        ]
    ).encode()
