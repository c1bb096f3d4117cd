import io

import docx
import pytest
from playwright.sync_api import expect

from app.services import Services
from app.settings import Settings
from components.export.sections import OPTIONAL
from tests.app.support import add_study
from tests.browser.study_page import take_home
from tests.components import samples
from tests.components.export.readers import picture

pytestmark = pytest.mark.slow


def test_the_cover_is_typed_in_a_dialog_and_is_in_the_next_download(page, site, axe):
    services = Services(Settings(data_dir=site.data, prewarm=False, fill_examples=False))
    left_out = [key for key in OPTIONAL if key != "ship"]
    study_id = add_study(services.store, report={"leave_out": left_out})
    run = services.runs.adopt(study_id, samples.paying())
    services.close()

    def open_dialog():
        page.get_by_role("button", name="Take home").click()
        page.get_by_role("menuitem", name="Cover and text").click()

    def choose_logo(content):
        with page.expect_file_chooser() as chooser:
            dialog.get_by_role("button", name="Choose a logo").click()
        chooser.value.set_files({"name": "a.png", "mimeType": "image/png", "buffer": content})

    page.goto(f"/study/{study_id}?run={run.id}")
    open_dialog()
    dialog = page.get_by_role("dialog")
    page.allowed_errors.append("400")
    choose_logo(b"words")
    expect(dialog.get_by_role("alert")).to_contain_text("PNG or JPEG")
    choose_logo(picture())
    expect(dialog.get_by_alt_text("Your logo")).to_be_visible()
    dialog.get_by_label("The ship").uncheck()
    dialog.get_by_label("Cash flow").check()
    dialog.get_by_label("Client").fill("<b>Fjord</b>")
    axe(page)
    dialog.get_by_label("Your recommendation").fill("Buy it.")
    dialog.get_by_role("button", name="Done").click()

    file = docx.Document(io.BytesIO(take_home(page, "Word file").path().read_bytes()))
    texts = [paragraph.text for paragraph in file.paragraphs]
    assert {"Client\t<b>Fjord</b>", "Buy it.", "Cash flow"} <= set(texts)
    assert "The ship" not in texts and len(file.inline_shapes) == 1
    expect(page.locator("#study")).to_have_attribute("data-stale", "false")

    open_dialog()
    expect(dialog.get_by_label("Client")).to_have_value("<b>Fjord</b>")
    dialog.get_by_role("button", name="Remove the logo").click()
    expect(dialog.get_by_alt_text("Your logo")).to_be_hidden()
