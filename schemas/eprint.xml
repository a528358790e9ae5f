<?xml version="1.0" encoding="UTF-8"?>
<schema id="eprint" name="Article or paper"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
        xsi:noNamespaceSchemaLocation="schema.xsd">
  <description>A preprint, accepted manuscript, conference paper or report.</description>
  <document required="true" accept="application/pdf"/>

  <field id="title" element="dc.title" required="true"
         section="About the paper" position="10">
    <name>Title</name>
    <example>Fret spacing as evidence of temperament</example>
  </field>
  <field id="author" element="dc.creator" type="name" required="true"
         repeatable="true" section="About the paper" position="20">
    <name>Author</name>
    <description>Every author, in the order of the paper.</description>
  </field>
  <field id="abstract" element="dc.description.abstract" type="textarea"
         section="About the paper" position="30">
    <name>Abstract</name>
  </field>
  <field id="keywords" element="dc.subject" repeatable="true"
         section="About the paper" position="40">
    <name>Keywords</name>
    <description>Words or phrases that someone might search for, one in each box.</description>
    <example>organology</example>
  </field>
  <field id="language" element="dc.language.iso" type="language"
         section="About the paper" position="50">
    <name>Language</name>
    <description>The language in which most of it is written.</description>
    <example>English</example>
  </field>
  <field id="type" element="dc.type" type="choice"
         section="About the paper" position="60">
    <name>Kind of paper</name>
    <option value="article">Journal article</option>
    <option value="conference-paper">Conference paper</option>
    <option value="book-chapter">Book chapter</option>
    <option value="working-paper">Working paper</option>
    <option value="report">Report</option>
  </field>

  <field id="date" element="dc.date.issued" type="date" required="true"
         section="Publication" position="70">
    <name>Date</name>
    <description>When it was published or, if it was not, finished. A year is enough.</description>
    <example>2026-05-31</example>
  </field>
  <field id="version" element="dc.type.version" type="choice"
         section="Publication" position="80">
    <name>Version in this file</name>
    <description>Most publishers let you deposit the accepted manuscript.</description>
    <option value="submitted">Submitted manuscript (preprint)</option>
    <option value="accepted">Accepted manuscript</option>
    <option value="published">Published version</option>
  </field>
  <field id="peer_reviewed" element="local.peerReviewed" type="boolean"
         section="Publication" position="90">
    <name>Peer reviewed</name>
  </field>
  <field id="source" element="dc.relation.ispartof"
         section="Publication" position="100">
    <name>Journal, book or conference</name>
  </field>
  <field id="citation" element="dc.identifier.citation"
         section="Publication" position="110">
    <name>Volume, issue and pages</name>
    <example>54 (2), 101-118</example>
  </field>
  <field id="publisher" element="dc.publisher"
         section="Publication" position="120">
    <name>Publisher</name>
  </field>
  <field id="doi" element="dc.relation.isversionof" type="url"
         section="Publication" position="130">
    <name>Published version's address</name>
    <description>Its DOI, if it has one.</description>
    <example>https://doi.org/10.5555/12345678</example>
  </field>
  <field id="funder" element="dc.contributor.funder" repeatable="true"
         section="Publication" position="140">
    <name>Funder</name>
    <description>With the grant's number, if it has one.</description>
  </field>

  <field id="policy_checked" element="local.policyChecked" type="boolean" in-submission="false"
         public="false" section="Library use" position="150">
    <name>Publisher's policy checked</name>
  </field>
</schema>
