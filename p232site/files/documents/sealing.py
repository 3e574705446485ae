"""Sealing a PDF with the organisation's certificate, so that a reader can see it is unaltered."""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils import timezone

from p232site.core.london import format_date

if TYPE_CHECKING:
    from pyhanko.sign.signers import SimpleSigner


class SealUnavailable(Exception):
    """A certificate is configured but cannot be used. Nothing goes out unsealed in its place."""


def load_signer() -> "SimpleSigner | None":
    """Load the sealing certificate and key, or return None if none is configured."""
    path = settings.P232_SEAL_CERTIFICATE
    if not path:
        return None
    try:
        from pyhanko.sign.signers import SimpleSigner
    except ImportError as error:
        raise SealUnavailable("Sealing needs pyHanko: install p232[seal].") from error
    passphrase = settings.P232_SEAL_PASSPHRASE.encode() or None
    try:
        archive = Path(path).read_bytes()
        signer: SimpleSigner = SimpleSigner.load_pkcs12_data(archive, (), passphrase=passphrase)
    except OSError as error:
        raise SealUnavailable(f"{path} cannot be read: {error.strerror}.") from error
    except (ValueError, AttributeError) as error:
        raise SealUnavailable(
            f"{path} is not a PKCS#12 file with a key and a certificate, "
            "or P232_SEAL_PASSPHRASE does not open it."
        ) from error
    certificate = signer.signing_cert
    if (
        certificate
        and not certificate.not_valid_before <= timezone.now() <= certificate.not_valid_after
    ):
        span = map(format_date, (certificate.not_valid_before, certificate.not_valid_after))
        raise SealUnavailable(f"{path} is valid only from {' to '.join(span)}. Replace it.")
    return signer


def sealed(pdf: bytes, *, reason: str) -> bytes:
    """Add a PAdES signature that forbids changes. With no certificate, return the PDF as it is."""
    signer = load_signer()
    if signer is None:
        return pdf
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    terms = signers.PdfSignatureMetadata(
        field_name="Seal",
        reason=reason,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    field = fields.SigFieldSpec("Seal", readable_field_name="Seal")
    output = BytesIO()
    signers.sign_pdf(
        IncrementalPdfFileWriter(BytesIO(pdf)), terms, signer, new_field_spec=field, output=output
    )
    return output.getvalue()
