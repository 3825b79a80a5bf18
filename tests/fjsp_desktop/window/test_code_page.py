from tests.support.imports import text_file
from tests.support.workbench import answering


def test_a_json_shop_in_a_code_page_opens_once_its_names_are_confirmed(window, tmp_path):
    text = """{"format": "fjsp-instance", "version": 1, "machines": [{"name": "Taşlama"}],
        "jobs": [{"name": "A", "operations": [{"times": {"Taşlama": 3}}]}]}"""
    answering(lambda dialog: dialog.ok.click())
    window.session.open(text_file(tmp_path, text, "shop.json", "cp1254"))
    assert window.document.instance.machines[0].name == "Taşlama"
