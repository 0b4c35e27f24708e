"""Scripts are sent compressed. Each is compressed once, since they are large and never change."""

import gzip
from functools import lru_cache

from flask import Response, request


def compress_scripts(response: Response) -> Response:
    if "/_dash-component-suites/" not in request.path or response.status_code != 200:
        return response
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.set_data(_compressed(response.get_data()))
        response.headers["Content-Encoding"] = "gzip"
    return response


@lru_cache(maxsize=32)
def _compressed(script: bytes) -> bytes:
    return gzip.compress(script, compresslevel=4)
