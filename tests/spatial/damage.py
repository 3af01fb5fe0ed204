"""Files as they may arrive after a slip of the hand or a broken copy."""

from hypothesis import strategies as st

_INSERTS = [
    b"",
    b"\n",
    b" ",
    b",",
    b"-",
    b"0",
    b"nan",
    b"1e999",
    b"99999999999",
    b"'",
    b"null",
    b"[]",
    b"\xff" * 4,
    b"\0",
]


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        insert = draw(st.sampled_from(_INSERTS) | st.binary(max_size=4))
        data = data[:start] + insert + data[start + draw(st.sampled_from([len(insert), 0, 1, 4, 20, len(data)])) :]
    return data
