"""The columns that are known only to describe a row: names, addresses, phones, references.

Beside English they are known in German, Dutch, French, Spanish, Italian, Portuguese, Polish and
the Nordic languages. Words are written here without their accents.
"""

import re
from collections.abc import Sequence

from gpu_ialns.formats.sheets.headings import plain_text


def _any_of(whole: str, within: str = "") -> re.Pattern[str]:
    """Return a pattern for the `whole` words, and for stems that count `within` a compound."""
    words = rf"\b(?:{'|'.join(whole.split())})s?\d*\b"
    return re.compile("|".join([words, *within.split()]))


# Of several parts that a heading names, the first counts.
ADDRESS_PARTS = {
    "street": _any_of(
        "addr street road str rue voie calle via rua morada ulica gata vej",
        "address adres strasse straat direccion domicilio indirizzo enderec anschrift",
    ),
    "number": _any_of("house civico", "hausn huisn toevoeging"),
    "town": _any_of(
        "city town village suburb locality municipality ort stadt plaats stad ville commune "
        "ciudad localidad poblacion municipio citta comune paese bairro cidade miasto miejscowosc "
        "postort poststed",
        "ortsteil lieferort wohnort woonplaats",
    ),
    "postcode": _any_of("zip postal plz cp cap cep", "post.?code zipcode postleit pocztowy postn"),
    "state": _any_of("county state province bundesland provincia"),
    "country": _any_of("country land pays pais kraj"),
    "other": _any_of(
        "building apartment apt suite unit floor etage district region", "complemento"
    ),
}
ADDRESS = re.compile("|".join(part.pattern for part in ADDRESS_PARTS.values()))
CONTACT = _any_of(
    "tel cell mobile mobil handy gsm fax whatsapp portable movil celular cellulare telemovel tlf "
    "mail courriel correo website url company organisation organization firma bedrijf societe "
    "entreprise empresa azienda ragione raison razon alias title salutation anrede attention attn "
    "nom prenom nombre apellido nome cognome sobrenome nazwa nazwisko imie",
    "name naam namn navn phone telefo email contact kontakt contat ansprech",
)
_REMARK = _any_of(
    "note remark memo message description descr desc detail info information label nota obs uwagi",
    "comment instruction notiz bemerkung kommentar hinweis beschreibung bezeichnung opmerking "
    "omschrijving notitie remarque observa comentario descri",
)
_GOODS = _any_of(
    "product item lineitem sku article barcode ean language source channel produit producto "
    "prodotto produto",
    "artikel produkt",
)
_BILLING = _any_of(
    "price total subtotal value revenue tax taxe vat discount currency cash cod fee charge paid "
    "payment balance financial marketing newsletter notification notify mwst umsatz btw prix "
    "montant tva precio importe iva prezzo importo totale preco valor cena wartosc bezahlt betaald",
    "invoice billing amount.due preis betrag rechnung zahlung wahrung prijs bedrag factu fattura "
    "paiement",
)
_RECORD = _any_of(
    "created placed updated modified exported imported ordered entered "
    "last.(?:visit|order|login|seen)",
    "erstellt angelegt bestelldatum auftragsdatum besteldatum orderdatum",
)
VEHICLE = _any_of(
    "make model brand manufacturer colour color year vin plate registration marke modell farbe "
    "baujahr merk marque modele marca modelo modello matricula targa",
    "kennzeichen kenteken immatriculation",
)
# These describe only if they are all that a heading says: a `Tour number` is a rule.
_PARTIES = (
    "customer cust client account recipient receiver consignee sender buyer location site store "
    "shop place order sales purchase po job task shipment consignment booking tracking waybill "
    "awb parcel package document doc external internal erp crm your our gate door access entry "
    "ship sell sold bill to party row line record index unnamed kd kunden? empfanger auftrags? "
    "bestell bestellung belegs? lieferscheins? sendungs? klant bestelling ontvanger commande "
    "destinataire cliente pedido albaran destinatario ordine encomenda klienta? zamowienia kund "
    "de du di do del"
)
_NUMBERS = (
    "id uuid guid no nr num number ref reference code nummer referenz referentie n numero codigo "
    "codice referencia riferimento numer"
)
_REFERENCE = re.compile(f"(?:(?:{'|'.join(f'{_PARTIES} {_NUMBERS}'.split())}|\\d) ?){{1,6}}")
_ASSIGNMENT = _any_of(
    "route tour trip run group cluster zone area territory team crew carrier courier depot "
    "warehouse same after before parent linked chauffeur conductor autista vehicule vehiculo",
    "fahrer fahrzeug gebiet tournee",
)
_STATUS = _any_of("statut estado stato", "status")
_USUAL_STATES = _any_of(
    "new open active ok ready pending processing confirmed accepted approved released paid unpaid "
    "authorized unfulfilled unshipped unassigned unscheduled packed picked invoiced "
    "neu offen bezahlt bestatigt freigegeben nieuw betaald nouveau confirmee? payee? "
    "nuevo pendiente confirmado pagado nuovo confermato pagato"
)
_NO_HEADING = re.compile(r"(column \d+)?")
_WAY_TO_REACH = re.compile(r"\S+@\S+\.\w+|https?://\S+|(\+|\(?0)(?:[ ()/.-]*\d){8,14}")


def is_descriptive(heading: str, values: Sequence[str]) -> bool:
    """Return whether a column is known to say nothing that a plan should respect."""
    spelled = plain_text(heading)
    if _NO_HEADING.fullmatch(spelled):  # It is harmless if it only numbers the rows.
        return any(values == list(map(str, range(first, first + len(values)))) for first in (0, 1))
    if all(_WAY_TO_REACH.fullmatch(value) for value in values):
        return True
    if _STATUS.search(spelled):
        return all(_USUAL_STATES.fullmatch(plain_text(value)) for value in values)
    if _ASSIGNMENT.search(spelled):
        return False
    kinds = ADDRESS, CONTACT, _REMARK, _GOODS, _BILLING, _RECORD
    return is_reference(heading) or any(kind.search(spelled) for kind in kinds)


def is_bookkeeping(heading: str) -> bool:
    """Return whether even flags or times are harmless under it, as under `Paid` or `Created`."""
    return any(kind.search(plain_text(heading)) for kind in (_BILLING, _RECORD))


def is_reference(heading: str) -> bool:
    return bool(_REFERENCE.fullmatch(plain_text(heading)))
