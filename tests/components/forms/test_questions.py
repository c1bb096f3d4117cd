import pytest

from components.forms.questions import needs_rate
from components.views.form import Form

OWN_FUEL_PRICE = {"fuel": {"prices": [{"per_t": 8000}]}}


@pytest.mark.parametrize(
    ("draft", "asked"),
    [
        ({"currency": "EUR"}, False),
        ({"currency": "NOK"}, True),
        ({"currency": "NOK", "economics": {"per_eur": 11.7}}, False),
        ({"currency": "NOK", "batteries": [{"cost_per_kwh": 5000}], **OWN_FUEL_PRICE}, False),
        ({"currency": "NOK", "batteries": [{"chemistry": "LFP"}], **OWN_FUEL_PRICE}, True),
    ],
)
def test_the_rate_is_asked_for_only_if_a_price_in_euros_is_used(draft, asked):
    assert needs_rate(Form(draft)) is asked


def test_the_euro_rate_is_not_asked_for_a_price_in_a_third_currency(tmp_path, monkeypatch):
    entry = "Na-ion: {source: offer, currency: USD, values: {cost_per_kwh: 300}}"
    (tmp_path / "batteries.yaml").write_text(entry)
    monkeypatch.setenv("KEELWATT_LIBRARY", str(tmp_path))
    form = Form({"currency": "NOK", "batteries": [{"chemistry": "Na-ion"}], **OWN_FUEL_PRICE})
    assert "USD" in form.effective(("assumed", "currency"))
    assert not needs_rate(form)
