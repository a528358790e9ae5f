<?xml version="1.0" encoding="UTF-8"?>
<schema id="drop" name="Quick deposit"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
        xsi:noNamespaceSchemaLocation="schema.xsd">
  <description>Only a title, an author and an abstract.</description>
  <document required="true" accept="application/pdf"/>

  <field id="title" element="dc.title" required="true"
         section="About the thesis" position="10">
    <name>Title</name>
    <description>Exactly as it stands on the title page.</description>
    <example>Tuning systems of the early viol</example>
  </field>
  <field id="author" element="dc.creator" type="name" required="true"
         section="About the thesis" position="20">
    <name>Author</name>
    <description>Your name as it stands on the title page.</description>
  </field>
  <field id="abstract" element="dc.description.abstract" type="textarea"
         section="About the thesis" position="30">
    <name>Abstract</name>
    <description>Paste it from the thesis.</description>
  </field>
</schema>
