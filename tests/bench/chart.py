"""Draws the race as an SVG bar chart."""

import math
from html import escape

SERIES = {"frame x": ("each frame", "#1f5fd0"), "still x": ("first frame, with loading", "#e08a1e"),
          "png x": ("PNG sequence", "#3a9d6a")}
# In pixels.
LEFT, TOP, PLOT_WIDTH, RIGHT, BAR, GAP = 90, 72, 570, 60, 15, 14


def text(x: float, y: float, content: str, anchor: str = "start", style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{style}>{escape(content)}</text>'


def box(x: float, y: float, width: float, height: float, color: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{color}"/>'


def race_chart(rows: dict[str, dict[str, float]]) -> str:
    longest = max(row[key] for row in rows.values() for key in SERIES)
    step = math.ceil(longest / 10)
    end = step * math.ceil(longest / step)
    scale, group = PLOT_WIDTH / end, len(SERIES) * BAR + GAP
    width, bottom = LEFT + PLOT_WIDTH + RIGHT, TOP + len(rows) * group
    title = "Times as fast as llvmpipe, at 1920x1080"

    parts = [f"<title>{title}</title>", box(0, 0, width, bottom + 38, "#fff"),
             text(LEFT, 26, title, style=' font-size="16" font-weight="bold"')]
    legend_x = LEFT
    for label, color in SERIES.values():
        parts += [box(legend_x, 41, 12, 12, color), text(legend_x + 18, 51, label)]
        legend_x += 44 + 7 * len(label)
    for tick in range(0, end + 1, step):
        parts += [box(LEFT + tick * scale, TOP - 6, 1, bottom - TOP + 6, "#ddd"),
                  text(LEFT + tick * scale, bottom + 16, str(tick), "middle")]
    for index, (name, row) in enumerate(rows.items()):
        top = TOP + index * group
        parts.append(text(LEFT - 10, top + len(SERIES) * BAR / 2 + 4, name, "end"))
        for place, (key, (_, color)) in enumerate(SERIES.items()):
            parts += [box(LEFT, top + place * BAR, row[key] * scale, BAR - 2, color),
                      text(LEFT + row[key] * scale + 5, top + place * BAR + 11, f"{row[key]:.1f}")]
    parts += [box(LEFT + scale, TOP - 6, 1, bottom - TOP + 6, "#222"),
              text(LEFT + scale, bottom + 28, "llvmpipe", "middle", ' font-size="10"')]
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 38}" role="img" '
            f'viewBox="0 0 {width} {bottom + 38}" font-family="sans-serif" font-size="12" fill="#222">\n'
            + "\n".join(parts) + "\n</svg>\n")
