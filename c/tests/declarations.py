"""Prints C that compiles only if `huff.h` declares what the Rust code defines, and no more."""

import re
from pathlib import Path

FOLDER = Path(__file__).parents[1]
RUST = "".join(path.read_text() for path in sorted(FOLDER.glob("src/*.rs")))
HEADER = re.sub(r"/\*.*?\*/", "", (FOLDER / "include/huff.h").read_text(), flags=re.S)

PLAIN_TYPES = {
    "": "void",
    "c_void": "void",
    "c_char": "char",
    "c_int": "int",
    "c_uint": "unsigned",
    "u64": "unsigned long long",
    "usize": "size_t",
    "InBuffer": "HUFF_inBuffer",
    "OutBuffer": "HUFF_outBuffer",
}
ENUMS = {"ErrorCode": "HUFF_error_", "EndDirective": "HUFF_e_"}


def c_type(rust: str) -> str:
    if pointer := re.fullmatch(r"\*const (.+)|Option<&(.+)>", rust):
        return f"const {c_type(pointer[1] or pointer[2])}*"
    if pointer := re.fullmatch(r"\*mut (.+)|Context<(.+)>|Option<Box<(.+)>>", rust):
        return f"{c_type(pointer[1] or pointer[2] or pointer[3])}*"
    return PLAIN_TYPES.get(rust, f"HUFF_{rust}")


def fields(text: str) -> list[tuple[str, str]]:
    return [(name, c_type(rust.strip())) for name, rust in re.findall(r"(\w+): ([^,]+)", text)]


def require(condition: str) -> None:
    print(f'_Static_assert({condition}, "");')


print("#include <huff.h>")
defined = set()

for name, parameters, result in re.findall(r'extern "C" fn (\w+)\((.*?)\)(?: -> (.*?))? \{', RUST, re.S):
    defined.add(name)
    print(f"{c_type(result)} {name}({', '.join(kind for _, kind in fields(parameters)) or 'void'});")

for enum, prefix in ENUMS.items():
    for variant, number in re.findall(r"(\w+) = (\d+)", RUST.split(f"enum {enum} {{")[1].split("}")[0]):
        name = prefix + re.sub(r"\B([A-Z])", r"_\1", variant).lower()
        defined.add(name)
        require(f"{name} == {number}")

for name, body in re.findall(r"#\[repr\(C\)\]\npub struct (\w+) \{(.*?)\}", RUST, re.S):
    print(f"struct {name} {{ {' '.join(f'{kind} {field};' for field, kind in fields(body))} }};")
    require(f"sizeof(struct {name}) == sizeof({c_type(name)})")
    for field, kind in fields(body):
        require(f"offsetof(struct {name}, {field}) == offsetof({c_type(name)}, {field})")
        require(f"_Generic((({c_type(name)}*)0)->{field}, {kind}: 1)")

declared = set(re.findall(r"\b(HUFF_\w+)(?:\(| =)", HEADER))
if declared != defined:
    print("#error only in the header or only in the code:", *sorted(declared ^ defined))
