from django.urls import include, path

from slewtrack import views

urlpatterns = [
    path("healthz", views.healthz, name="healthz"),
    path("accounts/", include("allauth.urls")),
    path("", include("inspections.urls")),
]
