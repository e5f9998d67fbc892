"""A dialog that changes its layout at a breakpoint. For each size it prints the frames as JSON."""

import argparse
import json
import math

from hierarchy import COMPARATORS, Layout, Rect, Solver


def dialog(solver: Solver, layout: Layout) -> list[Rect]:
    # In a window that is too low, the lower levels give way first.
    name_label = layout.rect("name_label", 48, 16, baseline=12, resist_height=751)
    name = layout.rect("name", height=24, baseline=17, resist_height=753)
    address_label = layout.rect("address_label", 72, 16, baseline=12, resist_height=750)
    address = layout.rect("address", height=24, baseline=17, resist_height=752)
    cancel = layout.rect("cancel", 64, 28, resist_height=754)
    ok = layout.rect("ok", 40, 28, resist_height=754)
    form, notes, buttons = layout.rect("form"), layout.rect("notes"), layout.rect("buttons")

    cells = [
        name_label.at(0, 0).align("end", "baseline"),
        name.at(0, 1).align("fill", "baseline"),
        address_label.at(1, 0).align("end", "baseline"),
        address.at(1, 1).align("fill", "baseline"),
    ]
    solver.add_group("wide", layout.grid(form, rows=[0, 0], columns=[0, 1], cells=cells, spacing=8))
    solver.add_group(
        "narrow",
        layout.column(
            form, [name_label.align("start"), name, address_label.align("start"), address], spacing=8
        ),
    )

    solver.add_all(layout.column(layout.window, [form, notes.share(1), buttons], spacing=8, margins=12))
    solver.add_all(layout.row(buttons, [layout.spacer(), cancel, ok], spacing=8))
    solver.add_all(layout.align("width", [cancel, ok]))
    return [name_label, name, address_label, address, notes, cancel, ok]


def size(text: str) -> tuple[float, float]:
    width, height = map(float, text.split("x"))
    if not (0 <= width < math.inf and 0 <= height < math.inf):
        raise ValueError(text)
    return width, height


def brief(number: float) -> float:
    rounded = math.floor(number * 1000 + 0.5) / 1000
    return int(rounded) if rounded.is_integer() else rounded


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rtl", action="store_true", help="lay out for right-to-left text")
    for comparator in COMPARATORS:
        parser.add_argument(f"--{comparator}", dest="comparator", action="store_const", const=comparator)
    parser.add_argument("sizes", metavar="WIDTHxHEIGHT", type=size, nargs="+")
    arguments = parser.parse_intermixed_args()

    solver = Solver(arguments.comparator or "weighted-sum")
    layout = Layout(solver, 400, 300, "rtl" if arguments.rtl else "ltr")
    rects = dialog(solver, layout)
    for width, height in arguments.sizes:
        layout.resize(width, height)
        solver.switch({"wide": width >= 300, "narrow": width < 300})
        solver.solve()
        frames = {rect.name: [brief(number) for number in rect.frame()] for rect in rects}
        print(json.dumps(frames, separators=(",", ":")))


if __name__ == "__main__":
    main()
