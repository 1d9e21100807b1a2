"""The provider's page under Settings > Options > Processing > Providers."""
import os
from dataclasses import dataclass, field
from typing import Any, Optional

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QIcon

PLACE = "Settings > Options > Processing > Providers > SidecarRs"

SIDECAR_PATH = "SIDECARRS_SIDECAR_PATH"
SERVER = "SIDECARRS_SERVER"
CERTIFICATE = "SIDECARRS_CERTIFICATE"
TOKEN = "SIDECARRS_TOKEN"

_STORED = "(in the credential store)"


@dataclass(frozen=True)
class Remote:
    address: str
    certificate: str
    token: str = field(repr=False)


class _TokenSetting(Setting):
    """What is typed here goes into QGIS's encrypted credential store; the settings file only says that it is there."""

    value: str

    def setValue(self, value: Any) -> None:
        store, text = QgsApplication.authManager(), str(value or "").strip()
        if text not in ("", _STORED) and not store.storeAuthSetting(TOKEN, text, True):
            raise ValueError("The token was not saved, because the credential store is locked; enter QGIS's master password.")
        if not text and self.value:
            store.removeAuthSetting(TOKEN)
        self.value = _STORED if text else ""


def register(group: str, icon: QIcon) -> None:
    ProcessingConfig.settingIcons[group] = icon
    for setting in (
        Setting(group, SIDECAR_PATH, "Sidecar program (empty: the one installed with the plugin)", "", valuetype=Setting.FILE),
        Setting(group, SERVER, "Remote server, as https://host:port (empty: run on this computer)", "", valuetype=Setting.STRING),
        Setting(group, CERTIFICATE, "Remote server's certificate (empty: the system's authorities)", "", valuetype=Setting.FILE),
        _TokenSetting(group, TOKEN, "Remote server's token (empty: from SIDECAR_RS_TOKEN)", "", valuetype=Setting.STRING),
    ):
        ProcessingConfig.addSetting(setting)
        setting.read()


def unregister() -> None:
    for name in (SIDECAR_PATH, SERVER, CERTIFICATE, TOKEN):
        ProcessingConfig.removeSetting(name)


def value(name: str) -> str:
    return str(ProcessingConfig.getSetting(name) or "").strip()


def remote() -> Optional[Remote]:
    """None for the sidecar on this computer. QGIS may ask for its master password."""
    if not value(SERVER):
        return None
    stored = QgsApplication.authManager().authSetting(TOKEN, "", True) if value(TOKEN) else ""
    return Remote(value(SERVER), value(CERTIFICATE), str(stored or os.environ.get("SIDECAR_RS_TOKEN", "")).strip())
