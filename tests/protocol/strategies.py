"""Random messages."""

from hypothesis import strategies as st

from rigkit.protocol import messages as m

u8, u16, u32 = (st.integers(0, 2**bits - 1) for bits in (8, 16, 32))
i32 = st.integers(-(2**31), 2**31 - 1)
f32 = st.floats(width=32, allow_nan=False)
text = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=20)
words = st.lists(st.binary(min_size=4, max_size=4), max_size=8).map(b"".join)
messages = st.one_of(
    *(st.builds(kind, u8) for kind in (m.Hello, m.Start, m.Stop, m.Safe)),
    st.builds(m.Heartbeat),
    st.builds(m.SetOutput, u8, u8, f32),
    st.builds(m.Act, u8, text),
    st.builds(m.BoardInfo, u8, u8, u32, u16, u8, u8, u8, u8, text),
    st.builds(m.StreamInfo, u8, u8, f32),
    st.builds(m.ChannelInfo, u8, u8, f32, f32, i32, i32, f32, text, text),
    st.builds(m.TachoInfo, u8, text),
    st.builds(m.OutputInfo, u8, f32, f32, f32, text, text),
    st.builds(m.Ack, u8, u8),
    st.builds(m.Samples, u8, u32, u32, st.binary(max_size=64)),
    st.builds(m.Samples, st.just(0), u32, u32, words),
    st.builds(m.Edges, st.just(0), u32, words),
    st.builds(m.Edges, u8, u32, st.binary(max_size=64)),
    st.builds(m.Status, u32, u8, u32, u32),
)
