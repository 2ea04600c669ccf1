"""The script that draws charts in a browser. Run as a module, it prints that script."""

import sys

# With no snippet of ours, vl-convert starts V8, which aborts under `ulimit -v`.
_GLOBALS = "window.vegaEmbed = vegaEmbed; window.vegaLite = vegaLite; window.vega = vega;"


def vega_bundle() -> str:
    """Vega, Vega-Lite and Vega-Embed, as one script that needs no network."""
    import vl_convert

    # In the global scope, the bundle's `_` clashes with Sphinx's and no chart is drawn.
    return f"(function () {{\n{vl_convert.javascript_bundle(_GLOBALS)}\n}})();"


if __name__ == "__main__":
    sys.stdout.buffer.write(vega_bundle().encode())
