from playwright.sync_api import expect


def test_signing_in_and_working_under_a_prefix(start_site, page, axe, examples):
    with start_site(PASSWORD="open sesame", URL_PREFIX="/tools/keelwatt") as site:
        home, asked = f"{site.url}/tools/keelwatt/", []
        page.on("request", lambda request: asked.append(request.url))
        page.allowed_errors.append("401")
        page.goto(home)
        page.get_by_label("Password").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not the password")
        axe(page)
        page.get_by_label("Password").fill("open sesame")
        page.keyboard.press("Enter")

        page.locator("input[type=file]").first.set_input_files(examples / "dredger" / "port.csv")
        page.wait_for_selector("#study[data-saved=true]")
        page.reload()
        page.wait_for_selector("#study[data-saved=true]")
        assert page.url.startswith(f"{home}study/")
        links = page.eval_on_selector_all("a[href^='/']", "links => links.map((a) => a.href)")
        assert links

        page.goto(home)
        page.get_by_role("link", name="Sign out").click()
        expect(page.get_by_label("Password")).to_be_visible()
        assert [url for url in asked + links if not url.startswith((home, "blob:", "data:"))] == []
