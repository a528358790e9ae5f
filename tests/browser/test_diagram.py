from itertools import combinations
from pathlib import Path

import etdworkflow.web
from etdworkflow.admin.diagram import diagram
from tests.support.charts import CHARTS

# For each text: its box, and whether a state's border or an arrow passes through it.
MEASURE = """() => [...document.querySelectorAll("text")].map(text => {
  const {x, y, width, height} = text.getBBox(), [top, bottom] = [y + 2, y + height - 2];
  const crossed = [...document.querySelectorAll("rect, path")].some(shape => {
    for (let along = 0; along < shape.getTotalLength(); along += 6) {
      const p = shape.getPointAtLength(along);
      if (p.x > x && p.x < x + width && p.y > top && p.y < bottom) return true;
    }
    return false;
  });
  const size = parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
  return {words: text.textContent, left: x, right: x + width, top, bottom, crossed, size};
})"""


def test_no_text_is_covered_or_tiny_on_a_phone(chromium):
    css = (Path(etdworkflow.web.__file__).parent / "static/5-diagram.css").read_text()
    frame = "body { margin: 16px; font-family: sans-serif; }"
    with chromium.new_page(viewport={"width": 360, "height": 740}) as page:
        for chart in CHARTS:
            page.set_content(f"<style>{frame}{css}</style>{diagram(chart)}")
            texts = page.evaluate(MEASURE)
            assert [t["words"] for t in texts if t["crossed"] or t["size"] < 11] == []
            for a, b in combinations(texts, 2):
                apart = (a["right"] <= b["left"], a["bottom"] <= b["top"])
                assert any((*apart, b["right"] <= a["left"], b["bottom"] <= a["top"])), (a, b)
