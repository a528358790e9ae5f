import pytest
from lxml import etree

from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import InvalidInput
from etdworkflow.metadata.schema import DocumentRule, Field, FieldType, Option, sections
from etdworkflow.metadata.schema_xml import read_schema
from tests.support.builders import field_xml, schema_xml

XSD = etree.XMLSchema(file=str(bundled("schemas") / "schema.xsd"))


def read(data):
    return read_schema(data, 10**7).definition


def problems(data):
    with pytest.raises(InvalidInput) as refusal:
        read(data)
    return refusal.value.problems


def shipped(id):
    return (bundled("schemas") / f"{id}.xml").read_bytes()


def test_a_bare_field_and_document_have_the_documented_defaults():
    schema = read(schema_xml(field_xml("a"), document=""))
    assert schema.document == DocumentRule(required=True, accept=("application/pdf",))
    assert schema.by_id["a"] == Field(
        "a", "local.a", "A", FieldType.TEXT, required=False, repeatable=False,
        authority_controlled=False, free_entry=True, in_submission=True, in_workflow=True,
        public=True, section="", position=None,
    )  # fmt: skip


def test_every_attribute_takes_effect():
    data = schema_xml(
        field_xml(
            "a", '<description>One\n two</description><example>E</example><option value="m">M'
            "</option><option>PhD</option>", type="choice", required="true", repeatable="true",
            authority_controlled="true", free_entry="true", in_submission="false",
            in_workflow="false", public="false", section="Degree", position="2",
        ),
        document='<document required="false" accept="audio/*, Application/PDF"/>',
    )  # fmt: skip
    assert XSD.validate(etree.fromstring(data))
    assert read(data).document == DocumentRule(False, ("audio/*", "application/pdf"))
    assert read(data).by_id["a"] == Field(
        "a", "local.a", "A", FieldType.CHOICE, True, True, True, True, False, False, False,
        "Degree", 2, "One two", "E", (Option("m", "M"), Option("PhD", "PhD")),
    )  # fmt: skip


def test_an_authority_controlled_field_has_no_free_entry_unless_it_says_so():
    assert not read(schema_xml(field_xml("a", authority_controlled="true"))).by_id["a"].free_entry


def test_fields_sort_by_position_and_a_section_stands_where_its_first_field_does():
    places = [("a", "X", 10), ("b", "Y", 2), ("c", "X", 9), ("d", "Y", 30), ("e", "Y", 2)]
    schema = read(schema_xml(*(field_xml(id, section=s, position=p) for id, s, p in places)))
    found = [(s.name, [field.id for field in s.fields]) for s in sections(schema.fields)]
    assert found == [("Y", ["b", "e", "d"]), ("X", ["c", "a"]), ("", ["title"])]


def test_fields_without_a_position_keep_the_order_of_the_file():
    assert list(read(schema_xml(field_xml("z"), field_xml("a"))).by_id) == ["title", "z", "a"]


BOTH_REFUSE = {
    "Did you mean “required”?": field_xml("a", requird="true"),
    "true or false": field_xml("a", required="maybe"),
    "Did you mean “textarea”?": field_xml("a", type="textaera"),
    "whole number": field_xml("a", position="first"),
    "not an element name": field_xml("a", element="title"),
    "must start with a letter": field_xml("1a"),
    "on line 3": field_xml("title"),
    "needs a <name>": '<field id="a" element="dc.a"/>',
    "needs a <name>.": field_xml("a", name=" "),
    "needs the attribute “element”": '<field id="a"><name>A</name></field>',
    "only one <name>": field_xml("a", "<name>B</name>"),
    "<b> does not belong in <example>": field_xml("a", "<example><b>x</b></example>"),
    "Did you mean “field”?": "<feild/>",
    "“stray” does not belong": "stray",
    "“m” is used twice": field_xml("a", '<option value="m"/>' * 2, type="choice"),
}
BEYOND_XSD = {
    "at least one <option>": field_xml("a", type="choice"),
    'needs type="choice"': field_xml("a", "<option>x</option>"),
    "kept for files": field_xml("document_file"),
    "only one <document>": "<document/>",
}


@pytest.mark.parametrize("cause", BOTH_REFUSE | BEYOND_XSD)
def test_a_fault_is_reported_once_on_its_line(cause):
    (problem,) = problems(schema_xml((BOTH_REFUSE | BEYOND_XSD)[cause]))
    assert cause in problem.message
    assert problem.line == 4


@pytest.mark.parametrize("cause", BOTH_REFUSE)
def test_the_xsd_refuses_what_the_reader_refuses(cause):
    assert not XSD.validate(etree.fromstring(schema_xml(BOTH_REFUSE[cause])))


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_every_problem_in_a_long_tag_has_its_own_line(ending):
    lines = [
        '<field id="a"',
        '  element="nodots"',
        '  required="maybe"',
        "  section=\"Set required = 'x' > 1\">",
        '</field><!-- <field position="1"> --><field id="b" element="dc.b"',
        '  type="nonsense"',
        '  position="x"><name>B</name></field><field id="c" element="dc.c" type="text">',
        "<name>C</name></field>",
    ]
    assert [p.line for p in problems(schema_xml(ending.join(lines)))] == [4, 5, 6, 9, 10]


def test_a_line_far_down_a_long_file_is_right():
    assert problems(schema_xml("\n" * 70000 + field_xml("a", type="x")))[0].line == 70004


def test_a_workflow_is_not_taken_for_a_schema():
    assert "<schema>, not <workflow>" in problems(b"<workflow/>")[0].message


def test_a_required_field_that_nobody_can_fill_draws_a_warning():
    field = field_xml("a", required="true", in_submission="false", in_workflow="false")
    (warning,) = read_schema(schema_xml(field), 10**6).warnings
    assert str(warning).startswith("Line 4: Nobody can fill in")


@pytest.mark.parametrize("id", ["etd", "drop", "eprint", "audio", "book"])
def test_a_bundled_schema_satisfies_the_reader_and_the_xsd(id):
    XSD.assertValid(etree.fromstring(shipped(id)))
    reading = read_schema(shipped(id), 10**6)
    assert (reading.definition.id, reading.warnings) == (id, ())
    assert reading.definition.document.required == (id != "book")


def test_etd_covers_etd_ms():
    dublin_core = (
        "title title.alternative creator subject description description.abstract publisher "
        "contributor date type format identifier language coverage rights"
    )
    wanted = [f"dc.{name}" for name in dublin_core.split()]
    wanted += [f"thesis.degree.{name}" for name in ("name", "level", "discipline", "grantor")]
    elements = [f"{field.element}." for field in read(shipped("etd")).fields]
    assert [name for name in wanted if not any(e.startswith(f"{name}.") for e in elements)] == []
