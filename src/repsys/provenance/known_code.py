"""The fingerprint of each piece's code at the revision that revisions.py declares.

A piece with another fingerprint has been edited, so its stored cells are not used. `make generated`
writes this table, after checking that the golden cells' results have not changed.
"""

FINGERPRINTS: dict[str, str] = {
    "adversary badmouthing": "44d5a7f5cdecf1812e5139d0",
    "adversary collusion": "44d5a7f5cdecf1812e5139d0",
    "adversary custom": "44d5a7f5cdecf1812e5139d0",
    "adversary liar": "44d5a7f5cdecf1812e5139d0",
    "adversary mimic": "44d5a7f5cdecf1812e5139d0",
    "adversary own": "1dca8c85b8ffbc29d13ce7d9",
    "adversary random": "44d5a7f5cdecf1812e5139d0",
    "adversary stuffing": "44d5a7f5cdecf1812e5139d0",
    "boundary": "01b692a78e01c72cb00d78d1",
    "density": "283bb41f8dafbfb71ab931dd",
    "learn": "8cc5f79864647c6e39a77b83",
    "method averaged": "d8577ab18a457cb48224d2eb",
    "method aware": "5e0f443596e51b4b3e5c2569",
    "method bp": "9ebb27327d0321736138aea2",
    "method eigentrust": "1fb5be556aaddc8556adb633",
    "method exact": "2e9bf2afd70acbd5230261c3",
    "method learnt": "6263f02a4532554898a1dc22",
    "method own": "ee232bee8953ea96ef0db6e3",
    "method reinforced": "bcb18eb57796d4b64ec2bc6a",
    "method survey": "0e4e9a24859e9520a59f3aac",
    "population": "b63a65fa58e93107f349d230",
    "simulate": "5fa529874df257adba9ec4a8",
    "spectrum": "1db5e8b305388a18423bb0c4",
    "topology erdos-renyi": "fdd9e3dca0ee959dc2cce459",
    "topology file": "ba9cc8947b6d986896e5b80c",
    "topology geometric": "408240e7cc204f8338951f89",
    "topology lattice": "50add91d147b66d5d09928aa",
    "topology open-lattice": "50add91d147b66d5d09928aa",
    "topology own": "f4fa135a731b10c9f7d2d419",
    "topology power-law": "92e023e7cbed5f6343dffdde",
    "topology random": "32f21be3403825afb5be8cde",
    "topology small-world": "3d297973b4ab802f2567eae7",
}
