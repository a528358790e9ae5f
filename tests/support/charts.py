"""The bundled workflows, after one with three stages of review and long names."""

from etdworkflow.core.bundled import bundled
from etdworkflow.statechart.chart_xml import read_workflow

THREE_STAGES = b"""<workflow id="long" name="Three &lt;stages&gt;">
<role id="formatter" name="Graduate school format checker"/>
<state id="workspace"/><state id="licence"/><state id="archive" hold="true"/>
<state id="review" name="Library &lt;review&gt;"/>
<state id="format" name="Formatvorlagenkonformit\xc3\xa4tspr\xc3\xbcfung" role="formatter"/>
<state id="committee" name="With the examining committee"/>
<transition action="submit" from="workspace" to="committee" roles="author"
            guards="complete licence-accepted"/>
<transition action="submit" from="workspace" to="licence" roles="author" guards="complete"/>
<transition action="accept-licence" from="licence" to="committee" roles="author"/>
<transition action="recall" from="licence committee" to="workspace" roles="author"/>
<transition action="claim" from="committee format review" roles="reviewer admin"/>
<transition action="release" from="committee format review" roles="reviewer admin"/>
<transition action="return" from="committee format review" to="workspace" roles="reviewer admin"
            label="Send back &amp; explain why"/>
<transition action="reject" from="committee review" to="rejected" roles="reviewer admin"/>
<transition action="approve" from="committee" to="format" roles="reviewer"/>
<transition action="approve" from="committee" to="review" roles="admin"/>
<transition action="approve" from="format" to="review" roles="formatter admin"/>
<transition action="approve" from="review" to="archive" roles="reviewer admin"/>
<transition action="publish" from="archive" roles="admin" guards="on-hold"/>
</workflow>"""
FILES = [THREE_STAGES, *(path.read_bytes() for path in sorted(bundled("workflows").glob("*.xml")))]
CHARTS = [read_workflow(data, 10**6).definition for data in FILES]
