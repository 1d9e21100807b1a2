"""The provider's page under Settings > Options > Processing > Providers."""
import os

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.PyQt.QtGui import QIcon

SIDECAR_PATH = "SIDECARRS_SIDECAR_PATH"
SERVER = "SIDECARRS_SERVER"
TOKEN = "SIDECARRS_TOKEN"

_LABELS = {
    SIDECAR_PATH: "Sidecar program (empty: the one installed with the plugin)",
    SERVER: "Remote server, as host:port (empty: run on this computer)",
    TOKEN: "Remote server's token (empty: from SIDECAR_RS_TOKEN)",
}


def register(group: str, icon: QIcon) -> None:
    ProcessingConfig.settingIcons[group] = icon
    for name, label in _LABELS.items():
        setting = Setting(group, name, label, "", valuetype=Setting.FILE if name == SIDECAR_PATH else Setting.STRING)
        ProcessingConfig.addSetting(setting)
        setting.read()


def unregister() -> None:
    for name in _LABELS:
        ProcessingConfig.removeSetting(name)


def value(name: str) -> str:
    return str(ProcessingConfig.getSetting(name) or "").strip()


def token() -> str:
    return value(TOKEN) or os.environ.get("SIDECAR_RS_TOKEN", "").strip()
