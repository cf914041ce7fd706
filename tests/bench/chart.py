from collections.abc import Sequence

LEFT, TOP, ROW, UNIT = 150, 56, 24, 160


def draw(bars: Sequence[tuple[str, float, float]]) -> str:
    """An SVG with one bar for each name and ratio, and a mark at its target."""
    most = int(max(max(ratio, target) for _, ratio, target in bars) + 0.999)
    width, bottom = LEFT + UNIT * most + 50, TOP + ROW * len(bars)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 30}" font-family="sans-serif" '
        'font-size="13" fill="#222">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        '<text x="10" y="22" font-weight="bold">Time of a whole query over its yardstick</text>',
        '<text x="10" y="41" fill="#555">Shorter is faster. The black mark is the target.</text>',
    ]
    for tick in range(most + 1):
        x = LEFT + UNIT * tick
        parts.append(
            f'<path d="M{x} {TOP}V{bottom}" stroke="#ddd"/>'
            f'<text x="{x}" y="{bottom + 18}" text-anchor="middle" fill="#555">{tick}×</text>'
        )
    for row, (name, ratio, target) in enumerate(bars):
        y = TOP + ROW * row
        parts.append(
            f'<text x="{LEFT - 8}" y="{y + 16}" text-anchor="end">{name}</text>'
            f'<rect x="{LEFT}" y="{y + 4}" width="{UNIT * ratio:.0f}" height="16" '
            f'fill="{"#2b6cb0" if ratio <= target else "#c53030"}"/>'
            f'<text x="{LEFT + 4}" y="{y + 16}" font-size="11" fill="#fff">{ratio:.2f}</text>'
            f'<path d="M{LEFT + UNIT * target:.0f} {y + 1}v22" stroke="#000" stroke-width="2"/>'
        )
    return "\n".join([*parts, "</svg>\n"])
