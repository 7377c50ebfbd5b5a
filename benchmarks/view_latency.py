"""Time the live view: from a slider's move to the frame that shows the new curve and waves, on the trimaran."""

import statistics
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from browsing import choose_example, chromium, viewing

# In the page, so that the driver's own delays do not count.
MOVE = """async ([slider, steps]) => {
    const [chart] = getElement(document.querySelector('.curves')).charts;
    const waves = () => getElement(document.querySelector('.stage')).water.children[0].id;
    const before = waves(), frame = () => new Promise(requestAnimationFrame);
    const drawn = new Promise(resolve => chart.on('rendered', resolve));
    const start = performance.now();
    slider.stepUp(steps);
    slider.dispatchEvent(new Event('input'));
    await drawn;
    do await frame(); while (waves() == before);
    chart.off('rendered');
    return performance.now() - start;
}"""
STEPS, MOVES = 10, 20


def main():
    with viewing() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1360, "height": 900})
        page.goto(address)
        choose_example(page, "trimaran")
        page.locator(".figure-total").wait_for(timeout=120_000)
        for label in ("Spacing of centreplanes", "Froude number", "Beam, m"):
            slider, times = page.get_by_role("slider", name=label).last.element_handle(), []
            for move in range(MOVES):
                page.wait_for_timeout(300)
                times.append(page.evaluate(MOVE, [slider, STEPS if move < MOVES / 2 else -STEPS]))
            print(f"{label}: {statistics.median(times):.0f} ms in the median, and {max(times):.0f} at most")


if __name__ == "__main__":
    main()
