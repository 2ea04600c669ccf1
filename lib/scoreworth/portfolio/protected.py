"""Words that suggest a trait that the law may protect, or a stand-in for one."""

import re

_PROTECTED = re.compile(
    r"\b(sex|gender|(fe)?male|race|racial|ethnic\w*|religio\w*|caste|age|birth\w*|dob|marital"
    r"|marri\w*|nationality|citizen\w*|disab\w*|pregnan\w*|zip\w*|post ?code)\b"
)


def is_protected(text: str) -> bool:
    """Whether a column's name, or one of its values, holds such a word.

    Examples
    --------
    >>> [is_protected(name) for name in ("applicantAge", "post_code", "mortgage", "percentage")]
    [True, True, False, False]
    """
    return bool(_PROTECTED.search(re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]+", " ", text).lower()))
