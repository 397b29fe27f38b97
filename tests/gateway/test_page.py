"""The page in a phone-sized Chromium. Set SENSORD_SCREENSHOTS to a folder to see each step."""

import os
import signal

import pytest
from pytest import approx
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import until
from walks import table, walk

# A phone in the hands of someone who does what the page says. `fault` breaks it.
PHONE = """
const fault = arguments[0];
window.asked = [];
DeviceMotionEvent.requestPermission = async () =>
  (asked.push("motion"), fault === "denied" ? "denied" : "granted");
navigator.wakeLock.request = async () => (asked.push("awake"), {release() { asked.push("asleep"); }});
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) {
  asked.push(this.frequency.value);
  start.call(this, when);
};
setInterval(() => {
  const t = performance.now() / 1000, phase = 2 * Math.PI * t * 112 / 60, text = document.body.innerText;
  let a = [0, 0, 9.81];
  if (text.includes("tilt it")) a = [6 * Math.sin(5 * t), 6 * Math.cos(4 * t), 5 + 4 * Math.sin(3 * t)];
  if (text.startsWith("Walk")) a = [0.8 * Math.sin(phase / 2), 9.81 + 2 * Math.sin(phase), Math.cos(phase)];
  if (fault === "noisy") a[0] += 2 * Math.sin(40 * t);
  if (fault === "weak") a[2] /= 2;
  if (fault === "stuck") a[0] = 0;
  const [x, y, z] = a;
  dispatchEvent(new DeviceMotionEvent("devicemotion", {accelerationIncludingGravity: {x, y, z}}));
}, fault === "slow" ? 200 : 16);
"""


class Phone:
    def __init__(self):
        options = webdriver.ChromeOptions()
        for flag in (
            "headless=new",
            "no-sandbox",
            "disable-gpu",
            "disable-dev-shm-usage",
            "disable-background-networking",
        ):
            options.add_argument("--" + flag)
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost")
        options.accept_insecure_certs = True
        options.add_experimental_option("mobileEmulation", {"deviceMetrics": {"width": 375, "height": 667}})
        self.browser = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)

    def open(self, url, fault=""):
        self.browser.get("about:blank")
        self.browser.get(url)
        self.browser.execute_script(PHONE, fault)

    def see(self, text):
        shown = until(lambda: text in (body := self.browser.find_element(By.TAG_NAME, "body").text) and body)
        assert self.browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
        if folder := os.environ.get("SENSORD_SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/phone-{text[:20]}.png")
        return shown

    def press(self, text):
        self.see(text)
        self.browser.find_element(By.XPATH, f"//button[.='{text}']").click()


@pytest.fixture(scope="module")
def phone():
    phone = Phone()
    yield phone
    phone.browser.quit()


def test_a_walk_survives_a_dropped_upload_and_is_stored_once(gateway, phone):
    link = gateway.link("--seconds", 8)
    phone.open(link["url"])
    phone.press("Test my phone")
    assert "for 8 seconds" in phone.see("Your phone works")
    phone.press("Start")
    phone.see("Put the phone")
    loaded = phone.browser.execute_script("return performance.getEntriesByType('resource').map(r => r.name)")
    assert loaded and all(name.startswith(link["url"].split("#")[0]) for name in loaded)
    gateway.stop(signal.SIGKILL)
    phone.see("Not sent yet")
    assert phone.browser.execute_script("return asked") == [
        "motion",
        "awake",
        *[660] * 8,
        *[990] * 4,
        "asleep",
    ]

    gateway.start()
    kept = phone.browser.execute_script("return Object.entries(localStorage)[0]")
    for _ in range(2):  # The second time, as if the first answer had been lost.
        phone.browser.execute_script("localStorage.setItem(...arguments)", *kept)
        phone.open(link["url"])
        summary = phone.see("Your clinic has received")
        assert phone.browser.execute_script("return localStorage.length") == 0
    (stored,) = gateway.walks()
    assert stored["patient_id"] == gateway.patient and stored["scores"]["cadence_spm"] == approx(112, abs=2)
    assert f"{stored['scores']['steps']} steps in" in summary


def test_a_phone_that_fails_its_test_is_told_why(gateway, phone):
    url = gateway.link()["url"]
    faults = {
        "denied": "may not use",
        "slow": "too slow",
        "noisy": "shake",
        "weak": "gravity",
        "stuck": "stuck",
    }
    for fault, cause in faults.items():
        phone.open(url, fault)
        phone.press("Test my phone")
        assert cause in phone.see("The test failed")


def test_links_that_do_not_work(gateway, clinic, phone):
    revoked = gateway.link()
    clinic.ctl("link", "revoke", revoked["id"])
    for url in (gateway.link()["url"] + "x", gateway.link("--days", 0)["url"], revoked["url"]):
        phone.open(url)
        assert "ask your clinic" in phone.see("This link does not work")


def test_a_file_for_a_self_check(gateway, phone, folder):
    (folder / "<i>.csv").write_text("no table")
    (folder / "walk.csv").write_text(table(walk(90)))
    phone.open(gateway.link("--self-check")["url"])
    phone.see("This is a self-check")
    phone.browser.find_element(By.ID, "file").send_keys(str(folder / "<i>.csv"))
    phone.see("This recording cannot be used")
    phone.press("Try again")
    phone.browser.find_element(By.ID, "file").send_keys(str(folder / "walk.csv"))
    assert "at 90 steps a minute" in phone.see("Nothing has been stored")
    assert gateway.walks() == []
