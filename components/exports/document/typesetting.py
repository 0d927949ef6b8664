"""An equation in Word's own form (OMML), which stays editable, and in MathML for the web page."""

import html

from components.exhibits.methods.equation import Equation, Pair, Parts

OMML_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
_OMML_PAIRS = {"sub": ("sSub", "e", "sub"), "sup": ("sSup", "e", "sup"), "frac": ("f", "num", "den")}


def omml(equation: Equation) -> str:
    return f'<m:oMath xmlns:m="{OMML_NAMESPACE}">{_omml(equation.parts)}</m:oMath>'


def _omml(parts: Parts) -> str:
    return "".join(map(_omml_part, parts))


def _omml_part(part: str | Pair) -> str:
    if isinstance(part, Pair):
        whole, first, second = _OMML_PAIRS[part.kind]
        return (
            f"<m:{whole}><m:{first}>{_omml(part.first)}</m:{first}>"
            f"<m:{second}>{_omml(part.second)}</m:{second}></m:{whole}>"
        )
    # One letter is a variable, and a word such as "ln" stands upright.
    upright = "<m:rPr><m:nor/></m:rPr>" if len(part) > 1 and part.isalpha() else ""
    return f"<m:r>{upright}<m:t>{html.escape(part)}</m:t></m:r>"


def mathml(equation: Equation) -> str:
    return f'<math displaystyle="true">{_mathml(equation.parts)}</math>'


def _mathml(parts: Parts) -> str:
    return f"<mrow>{''.join(map(_mathml_part, parts))}</mrow>"


def _mathml_part(part: str | Pair) -> str:
    if isinstance(part, Pair):
        return f"<m{part.kind}>{_mathml(part.first)}{_mathml(part.second)}</m{part.kind}>"
    if part in "()":
        return f'<mo stretchy="false">{part}</mo>'
    tag = "mi" if part[0].isalpha() else "mn" if part[0].isdigit() else "mo"
    return f"<{tag}>{html.escape(part)}</{tag}>"
