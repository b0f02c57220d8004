"""What a person does in the reader."""

from contextlib import contextmanager

# The viewport's position of the edge before a code point, along the middle of its row.
_EDGE = """(sheet, [offset, isEnd]) => {
  const at = offset - isEnd;
  const run = [...sheet.querySelectorAll("[data-at]")].findLast((each) => each.dataset.at <= at);
  const characters = [...run.textContent];
  const index = at - run.dataset.at;
  const range = new Range();
  range.setStart(run.firstChild, characters.slice(0, index).join("").length);
  range.setEnd(run.firstChild, characters.slice(0, index + 1).join("").length);
  const box = range.getBoundingClientRect();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  if (sheet.matches(".vertical")) return [x, isEnd ? box.bottom - 2 : box.top + 2];
  return [isEnd ? box.right - 1 : box.left + 1, y];
}"""


def open_reader(page, server, path):
    page.goto(f"{server.url}{path if path.startswith('releases/') else f'read/{path}'}")
    page.wait_for_selector("#desk.ready")


def panel(page, name):
    return page.locator(f'[data-panel="{name}"]')


def marked(page, name):
    return "".join(panel(page, name).locator("mark").all_text_contents())


@contextmanager
def moving(page):
    """Waits until what is done within has led to another view."""
    before = page.locator("#desk").get_attribute("data-url")
    yield
    escaped = before.replace('"', '\\"')
    page.wait_for_selector(f'#desk:not([data-url="{escaped}"]):not([aria-busy])')


def select(page, name, start, end):
    """Drag the mouse over the characters at these offsets."""
    sheet = panel(page, name).locator(".sheet")
    page.evaluate("getSelection().removeAllRanges()")
    first, last = sheet.evaluate(_EDGE, [start, 0]), sheet.evaluate(_EDGE, [end, 1])
    with moving(page):
        drag(page, first, last)


def drag(page, first, last):
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=3)
    page.mouse.up()


def on_canvas(page, x, y):
    """Where the viewer now shows a point of the sample's pages, which are 1100 by 1500."""
    page.wait_for_selector('.viewer[data-state="shown"] svg')
    box = page.locator(".viewer svg[viewBox='0 0 1100 1500']").bounding_box()
    return box["x"] + box["width"] * x / 1100, box["y"] + box["height"] * y / 1500
