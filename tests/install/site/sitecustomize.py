"""Python runs this at its start. It gives the Marketplace other hosts, and changes nothing else."""

import dataclasses
import os
import sys
from importlib.machinery import PathFinder, SourceFileLoader


class Redirect(SourceFileLoader):
    @classmethod
    def find_spec(cls, name, path, target=None):
        if name != "homeassistant.components.marketplace.profiles":
            return None
        spec = PathFinder.find_spec(name, path)
        spec.loader = cls(name, spec.origin)
        return spec

    def exec_module(self, module):
        super().exec_module(module)
        url = os.environ["GITHUB_STAND_IN"]
        module.PROFILES[module.DEFAULT_PROFILE] = dataclasses.replace(
            module.GITHUB, api=url, github=url, raw=f"{url}/raw", catalog=f"{url}/catalog"
        )


sys.meta_path.insert(0, Redirect)
