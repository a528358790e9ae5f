<?xml version="1.0" encoding="UTF-8"?>
<workflow id="standard" name="Review, then archive"
          xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:noNamespaceSchemaLocation="workflow.xsd">
  <description>A reviewer reads each item before it is archived.</description>

  <state id="workspace"/>
  <state id="licence"/>
  <state id="review" name="In review" role="reviewer">
    <description>A reviewer will read it, then approve it or return it with a comment.</description>
  </state>
  <state id="archive"/>

  <!-- Of several transitions for one action, the first whose guards pass is taken. -->
  <transition action="submit" from="workspace" to="review" roles="author"
              guards="complete licence-accepted"/>
  <transition action="submit" from="workspace" to="licence" roles="author" guards="complete"/>
  <transition action="accept-licence" from="licence" to="review" roles="author" guards="complete"/>
  <transition action="recall" from="licence review" to="workspace" roles="author"
              guards="unclaimed"/>

  <transition action="claim" from="review" roles="reviewer admin" guards="unclaimed"/>
  <transition action="release" from="review" roles="reviewer admin" guards="claimed"/>
  <transition action="return" from="review" to="workspace" roles="reviewer admin"
              guards="not-claimed-by-other commented"/>
  <transition action="reject" from="review" to="rejected" roles="reviewer admin"
              guards="not-claimed-by-other"/>
  <transition action="approve" from="review" to="archive" roles="reviewer admin"
              guards="not-claimed-by-other approvable"/>

  <transition action="publish" from="archive" roles="reviewer admin" guards="on-hold"/>
</workflow>
