"""The service's URLs, plus an empty page against which the others are timed."""

from django.contrib.auth.decorators import login_required
from django.shortcuts import render
from django.urls import path

from p232site import urls

urlpatterns = [
    path("bare/", login_required(lambda request: render(request, "base.html"))),
    *urls.urlpatterns,
]
