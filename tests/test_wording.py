import html
import re

from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from scoreworth import ScoreTable
from scoreworth.display.output import escaped
from scoreworth.wording import cutoff_text


@given(
    st.lists(st.floats(-1e3, 1e3), min_size=2, max_size=8, unique=True),
    st.sampled_from(["safer", "riskier"]),
)
def test_a_printed_cutoff_gives_the_policy_that_it_stands_for(scores, higher_is):
    ones = [1] * len(scores)
    table = ScoreTable.from_counts(scores, ones, ones, higher_is=higher_is)
    for index in range(len(table)):
        assert table.index(float(cutoff_text(table, index).replace("−", "-"))) == index


@given(st.text("ab12 _*`[]()<>&#$\\{}!-+.:|~=%\"'\n", min_size=1).filter(str.strip))
def test_escaped_text_renders_as_itself(text):
    rendered = MarkdownIt().render(escaped(text))
    inner = re.fullmatch(r"<p>(.*)</p>\n", re.sub("</?span>", "", rendered))[1]
    assert "<" not in inner and html.unescape(inner) == " ".join(text.split())
