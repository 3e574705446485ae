from django.urls import path

from committee.payments.views.party import own_payments

app_name = "payments"
urlpatterns = [path("claims/<str:reference>/payments/", own_payments, name="claim")]
