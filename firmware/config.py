"""The flat configuration that the host compiles and a board trusts by its checksums."""

import binascii
import json

from .sealed import unseal

KIND = "configuration"
FORMAT = 4


class Configuration:
    def __init__(self, data: bytes | None, once: bool = False) -> None:
        """With `once`, each module is unpacked only as it is used, which spares a board's heap."""
        railway, wiring, about = unseal(data, KIND, FORMAT, 3)
        self.railway_checksum, self.railway = railway
        self.wiring_checksum, self.wiring = wiring
        for bus in self.wiring["buses"]:
            modules = map(json.loads, bus["modules"])
            bus["modules"] = modules if once else list(modules)
        self.about = about[1]
        self.about["railway"] = self.railway_checksum
        self.about["wiring"] = self.wiring_checksum
        # The host's description of the site. The controller only copies it into its log.
        self.legend = binascii.a2b_base64(self.about.pop("legend"))
