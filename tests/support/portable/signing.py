"""The board's HMAC, for either interpreter."""

from wayside.hal.viper_hmac import ViperSigner


def codes(cases):
    signer = ViperSigner()
    found = []
    for key, data in cases:
        signer.use(bytes(key))
        signer.sign(bytearray(data) + b"beyond", len(data))
        found.append(list(signer.code))
    return found
