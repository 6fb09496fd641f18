"""The flat configuration that the host compiles and a board trusts by its checksums."""

import binascii

from .sealed import unseal

KIND = "configuration"
FORMAT = 2


class Configuration:
    def __init__(self, data: bytes | None) -> None:
        railway, wiring, about = unseal(data, KIND, FORMAT, 3)
        self.railway_checksum, self.railway = railway
        self.wiring_checksum, self.wiring = wiring
        self.about = about[1]
        self.about["railway"] = self.railway_checksum
        self.about["wiring"] = self.wiring_checksum
        # The host's description of the site. The controller only copies it into its log.
        self.legend = binascii.a2b_base64(self.about.pop("legend"))
