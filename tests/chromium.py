"""The browser of the tests."""

import shutil
from contextlib import contextmanager

NAMES = ("chromium", "chromium-browser", "google-chrome")
UNUSED_FEATURES = (
    # Chromium builds these parts of its own window as web pages, which costs a second for each new context.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "InitialWebUI", "WebUIReloadButton"),
    # Playwright turns these off itself, but our list takes the place of its own.
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "AimEnabled"),
    *("HttpsFirstBalancedModeAutoEnable", "LensOverlay", "MediaRouter", "PaintHolding", "OptimizationHints"),
    *("ThirdPartyStoragePartitioning", "AvoidCorsURLLoaderRestartOnRedirect", "NetworkTimeServiceQuerying"),
)


@contextmanager
def chromium(unavailable):
    from playwright.sync_api import sync_playwright

    if not (path := next(filter(None, map(shutil.which, NAMES)), None)):
        unavailable("browser tests need Chromium on the PATH")
    with sync_playwright() as playwright:
        options = ["--disable-quic", "--disable-gpu", f"--disable-features={','.join(UNUSED_FEATURES)}"]
        yield playwright.chromium.launch(executable_path=path, args=options)
