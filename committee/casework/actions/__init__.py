"""Actions that change a claim's referrals, findings, reasons and papers."""
