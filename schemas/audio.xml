<?xml version="1.0" encoding="UTF-8"?>
<schema id="audio" name="Sound recording"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
        xsi:noNamespaceSchemaLocation="schema.xsd">
  <description>A recital, interview, lecture or field recording.</description>
  <document required="true" accept="audio/wav audio/flac audio/aiff audio/mpeg audio/mp4 audio/ogg"/>

  <field id="title" element="dc.title" required="true"
         section="About the recording" position="10">
    <name>Title</name>
    <description>If it has none, describe it in a few words.</description>
    <example>Graduate recital: music for bass viol</example>
  </field>
  <field id="author" element="dc.creator" type="name" required="true"
         repeatable="true" section="About the recording" position="20">
    <name>Creator</name>
    <description>The composer, interviewer or collector.</description>
  </field>
  <field id="performer" element="dc.contributor.performer" type="name" repeatable="true"
         section="About the recording" position="30">
    <name>Performer or speaker</name>
  </field>
  <field id="abstract" element="dc.description.abstract" type="textarea"
         section="About the recording" position="40">
    <name>Summary</name>
    <description>What a listener will hear. Add a transcript or programme as a supplement.</description>
  </field>
  <field id="type" element="dc.type" type="choice"
         section="About the recording" position="50">
    <name>Kind of recording</name>
    <option value="performance">Performance</option>
    <option value="composition">Composition</option>
    <option value="interview">Interview or oral history</option>
    <option value="lecture">Lecture</option>
    <option value="field-recording">Field recording</option>
  </field>
  <field id="keywords" element="dc.subject" repeatable="true"
         section="About the recording" position="60">
    <name>Keywords</name>
    <description>Words or phrases that someone might search for, one in each box.</description>
    <example>viol consort</example>
  </field>
  <field id="language" element="dc.language.iso" type="language" repeatable="true"
         section="About the recording" position="70">
    <name>Language</name>
    <description>Spoken or sung.</description>
    <example>English</example>
  </field>

  <field id="date" element="dc.date.issued" type="date" required="true"
         section="Recording details" position="80">
    <name>Date recorded</name>
    <description>A year is enough.</description>
    <example>2026-05-31</example>
  </field>
  <field id="place" element="dc.coverage.spatial"
         section="Recording details" position="90">
    <name>Place recorded</name>
  </field>
  <field id="duration" element="dc.format.extent"
         section="Recording details" position="100">
    <name>Length</name>
    <example>52 min 10 s</example>
  </field>
  <field id="consent" element="local.consent" type="boolean" public="false"
         section="Recording details" position="110">
    <name>Everyone heard has agreed to its publication</name>
    <description>If not, say who in a note.</description>
  </field>
</schema>
