<?xml version="1.0" encoding="UTF-8"?>
<schema id="book" name="Book"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
        xsi:noNamespaceSchemaLocation="schema.xsd">
  <description>A monograph or edited volume. It needs no main document, since its text may come as other files.</description>
  <document required="false" accept="application/pdf application/epub+zip"/>

  <field id="title" element="dc.title" required="true"
         section="About the book" position="10">
    <name>Title</name>
    <description>From the title page, with any subtitle after a colon.</description>
    <example>The viol in Venice: makers and players</example>
  </field>
  <field id="author" element="dc.creator" type="name" repeatable="true"
         section="About the book" position="20">
    <name>Author</name>
  </field>
  <field id="editor" element="dc.contributor.editor" type="name" repeatable="true"
         section="About the book" position="30">
    <name>Editor</name>
  </field>
  <field id="translator" element="dc.contributor.translator" type="name" repeatable="true"
         section="About the book" position="40">
    <name>Translator</name>
  </field>
  <field id="abstract" element="dc.description.abstract" type="textarea"
         section="About the book" position="50">
    <name>Summary</name>
  </field>
  <field id="contents" element="dc.description.tableofcontents" type="textarea"
         section="About the book" position="60">
    <name>Contents</name>
    <description>One chapter on each line.</description>
  </field>
  <field id="keywords" element="dc.subject" repeatable="true"
         section="About the book" position="70">
    <name>Keywords</name>
    <description>Words or phrases that someone might search for, one in each box.</description>
    <example>instrument makers</example>
  </field>
  <field id="language" element="dc.language.iso" type="language"
         section="About the book" position="80">
    <name>Language</name>
    <description>The language in which most of it is written.</description>
    <example>English</example>
  </field>

  <field id="publisher" element="dc.publisher"
         section="Publication" position="90">
    <name>Publisher</name>
  </field>
  <field id="place" element="dc.publisher.place"
         section="Publication" position="100">
    <name>Place of publication</name>
  </field>
  <field id="date" element="dc.date.issued" type="date"
         section="Publication" position="110">
    <name>Date of publication</name>
    <description>A year is enough.</description>
    <example>2026</example>
  </field>
  <field id="edition" element="dc.description.edition"
         section="Publication" position="120">
    <name>Edition</name>
    <example>Second edition, revised</example>
  </field>
  <field id="series" element="dc.relation.ispartofseries"
         section="Publication" position="130">
    <name>Series and number</name>
  </field>
  <field id="isbn" element="dc.identifier.isbn" repeatable="true"
         section="Publication" position="140">
    <name>ISBN</name>
  </field>
  <field id="source" element="dc.source" type="textarea"
         section="Publication" position="150">
    <name>Source</name>
    <description>For a digital edition, the printed book that it follows.</description>
  </field>
  <field id="rights" element="dc.rights"
         section="Publication" position="160">
    <name>Copyright statement</name>
  </field>
</schema>
