"""A page in headless Chromium, used with the mouse."""

import base64
import io
import os
import shutil
import time
from pathlib import Path

import numpy as np
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

QUIET = [
    "--headless",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
] + ["--no-sandbox"] * (os.geteuid() == 0)
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
NO_WEBGL = ["--disable-gpu", "--disable-3d-apis"]


class Browser:
    """Places on the canvas are pixels from its centre."""

    def __init__(self, flags=SOFTWARE_WEBGL):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in [*QUIET, *flags, "--window-size=1200,900"]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.driver.quit()

    def open(self, page):
        downloads = {"behavior": "allow", "downloadPath": str(Path.cwd())}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
        self.driver.get(Path(page).absolute().as_uri())
        return self

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector="body"):
        return self.find(selector).text

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def settle(self):
        """Until the camera has come to rest, and that has been drawn."""
        self.driver.execute_async_script("setTimeout(() => requestAnimationFrame(arguments[0]), 200)")

    def pixels(self):
        """Of the canvas alone, without the legend."""
        self.settle()
        url = self.driver.execute_script("return document.querySelector('canvas').toDataURL()")
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.split(",")[1]))).convert("RGB"), dtype=int)

    def mouse_at(self, place):
        return ActionChains(self.driver, duration=0).move_to_element_with_offset(self.find("canvas"), *place)

    def click(self, place):
        self.mouse_at(place).click().perform()

    def drag(self, start, way, key=None):
        actions = self.mouse_at(start)
        if key:
            actions.key_down(key)
        actions.click_and_hold().move_by_offset(way[0] // 2, way[1] // 2).move_by_offset(way[0] // 2, way[1] // 2)
        actions.release()
        if key:
            actions.key_up(key)
        actions.perform()

    def scroll(self, steps):
        for _ in range(steps):
            ActionChains(self.driver).scroll_from_origin(ScrollOrigin(self.find("canvas"), 0, 0), 0, -100).perform()

    def layers(self):
        boxes = self.driver.find_elements(By.CSS_SELECTOR, "#layers input")
        return {box.get_attribute("name"): box.is_selected() for box in boxes}

    def toggle(self, layer):
        self.find(f"#layers input[name='{layer}']").click()

    def choose(self, menu, name):
        Select(self.find(menu)).select_by_visible_text(name)

    def download(self, button, pattern):
        self.find(button).click()
        deadline = time.monotonic() + 60
        while not (found := list(Path.cwd().glob(pattern))):
            assert time.monotonic() < deadline, f"nothing was saved as {pattern}"
            time.sleep(0.05)
        return found[0]
