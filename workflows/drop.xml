<?xml version="1.0" encoding="UTF-8"?>
<workflow id="drop" name="Archive at once, on hold"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:noNamespaceSchemaLocation="workflow.xsd">
  <description>Each item is archived when it is submitted, and stays closed until staff publish it.</description>

  <state id="workspace"/>
  <state id="licence"/>
  <!-- Nobody has read the item yet. -->
  <state id="archive" hold="true"/>

  <transition action="submit" from="workspace" to="archive" roles="author"
              guards="complete licence-accepted"/>
  <transition action="submit" from="workspace" to="licence" roles="author" guards="complete"/>
  <transition action="accept-licence" from="licence" to="archive" roles="author" guards="complete"/>
  <transition action="recall" from="licence" to="workspace" roles="author"/>

  <transition action="publish" from="archive" roles="reviewer admin" guards="on-hold"/>
</workflow>
