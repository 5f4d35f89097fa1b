"""Gathers the `urlpatterns` of every module in `views` and, under /api/v1/, in `api`."""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from django.urls import URLPattern, URLResolver, include, path

from inspections import api, views


def patterns_of(package: ModuleType) -> list[URLPattern | URLResolver]:
    modules = (import_module(f"{package.__name__}.{found.name}") for found in iter_modules(package.__path__))
    return [pattern for module in modules for pattern in getattr(module, "urlpatterns", [])]


urlpatterns = [*patterns_of(views), path("api/v1/", include(patterns_of(api)))]
