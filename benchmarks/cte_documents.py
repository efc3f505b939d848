"""Made-up CT-e and events, complete enough for the official schemas. The tests use them too."""

from collections.abc import Sequence

Place = tuple[str, str, str]
"""IBGE code, name and state."""

SAO_PAULO: Place = ("3550308", "SAO PAULO", "SP")
BAURU: Place = ("3506003", "BAURU", "SP")
_NAMESPACE = 'xmlns="http://www.portalfiscal.inf.br/cte"'
_CNPJ = "11222333000181"
_XMLDSIG = "http://www.w3.org/2000/09/xmldsig#"
_CANONICAL = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"


def key(number: int) -> str:
    return f"352503{_CNPJ}57001{number:09d}1{number:08d}0"


def _tags(**fields: object) -> str:
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in fields.items())


def _signature(reference: str) -> str:
    certificate = _tags(X509Data=_tags(X509Certificate="A" * 2600))
    return (
        f'<Signature xmlns="{_XMLDSIG}"><SignedInfo><CanonicalizationMethod Algorithm="{_CANONICAL}"/>'
        f'<SignatureMethod Algorithm="{_XMLDSIG}rsa-sha1"/><Reference URI="#{reference}"><Transforms>'
        f'<Transform Algorithm="{_XMLDSIG}enveloped-signature"/><Transform Algorithm="{_CANONICAL}"/>'
        f'</Transforms><DigestMethod Algorithm="{_XMLDSIG}sha1"/>{_tags(DigestValue="A" * 28)}</Reference>'
        f"</SignedInfo>{_tags(SignatureValue='A' * 344, KeyInfo=certificate)}</Signature>"
    )


def _party(address_tag: str, place: Place) -> str:
    address = _tags(
        xLgr="RUA DAS FLORES", nro=100, xBairro="CENTRO", cMun=place[0], xMun=place[1], UF=place[2]
    )
    return _tags(CNPJ=_CNPJ, IE="111222333444", xNome="EMPRESA INVENTADA LTDA", **{address_tag: address})


def cte(
    number: int,
    origin: Place = SAO_PAULO,
    destination: Place = BAURU,
    measures: Sequence[tuple[str, str, float]] = (("01", "PESO BRUTO", 1000),),
    day: str = "2025-03-10",
    *,
    layout: str = "4.00",
    kind: int = 0,
    refers_to: int = 0,
    status: int = 100,
    environment: int = 1,
) -> bytes:
    """`kind` is tpCTe: 1 complements the document that it `refers_to`, 2 annuls it, and 3 replaces it."""
    moment = f"{day}T21:30:00-03:00"
    head = _tags(cUF=35, cCT=f"{number:08d}", CFOP=5353, natOp="TRANSPORTE", mod=57, serie=1, nCT=number)
    head += _tags(dhEmi=moment, tpImp=1, tpEmis=1, cDV=0, tpAmb=environment, tpCTe=kind, procEmi=0, verProc=1)
    head += _tags(cMunEnv=SAO_PAULO[0], xMunEnv=SAO_PAULO[1], UFEnv="SP", modal="01", tpServ=0)
    head += _tags(cMunIni=origin[0], xMunIni=origin[1], UFIni=origin[2])
    head += _tags(cMunFim=destination[0], xMunFim=destination[1], UFFim=destination[2])
    head += _tags(retira=1, indIEToma=1, toma3=_tags(toma=0))
    charges = "".join(_tags(Comp=_tags(xNome=name, vComp="50.00")) for name in ("FRETE", "GRIS", "PEDAGIO"))
    body = _tags(
        ide=head,
        emit=_party("enderEmit", SAO_PAULO) + (_tags(CRT=3) if layout == "4.00" else ""),
        rem=_party("enderReme", origin),
        dest=_party("enderDest", destination),
        vPrest=_tags(vTPrest="150.00", vRec="150.00") + charges,
        imp=_tags(ICMS=_tags(ICMS00=_tags(CST="00", vBC="150.00", pICMS="12.00", vICMS="18.00"))),
    )
    body += _by_kind(kind, key(refers_to), measures, layout, day)
    reply = _tags(
        tpAmb=environment, verAplic="SP", chCTe=key(number), dhRecbto=moment, nProt="135250000000001"
    )
    reply += _tags(cStat=status, xMotivo="Resposta")
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><cteProc {_NAMESPACE} versao="{layout}"><CTe>'
        f'<infCte versao="{layout}" Id="CTe{key(number)}">{body}</infCte>'
        f"{_signature('CTe' + key(number))}</CTe>"
        f'<protCTe versao="{layout}">{_tags(infProt=reply)}</protCTe></cteProc>'
    ).encode()


def _by_kind(kind: int, other: str, measures: Sequence[tuple[str, str, float]], layout: str, day: str) -> str:
    if kind == 1:
        return _tags(infCteComp=_tags(chCTe=other))
    if kind == 2:
        return _tags(infCteAnu=_tags(chCte=other, dEmi=day))
    cargo = _tags(vCarga="9000.00", proPred="DIVERSOS") + "".join(
        _tags(infQ=_tags(cUnid=unit, tpMed=name, qCarga=f"{amount:.4f}")) for unit, name, amount in measures
    )
    return _tags(
        infCTeNorm=_tags(infCarga=cargo, infDoc=_tags(infNFe=_tags(chave=key(1))))
        + f'<infModal versaoModal="{layout}">{_tags(rodo=_tags(RNTRC="12345678"))}</infModal>'
        + (_tags(infCteSub=_tags(chCte=other)) if kind == 3 else "")
    )


def event(number: int, kind: str = "110111", status: int = 135) -> bytes:
    """A cancellation, unless `kind` says otherwise, with the tax authority's reply."""
    name = f"ID{kind}{key(number)}001"
    detail = _tags(descEvento="Cancelamento", nProt="135250000000001", xJust="Emitido com dados errados")
    request = _tags(cOrgao=35, tpAmb=1, CNPJ=_CNPJ, chCTe=key(number), dhEvento="2025-03-11T09:00:00-03:00")
    request += _tags(tpEvento=kind, nSeqEvento=1)
    request += f'<detEvento versaoEvento="4.00">{_tags(evCancCTe=detail)}</detEvento>'
    reply = _tags(tpAmb=1, verAplic="SP", cOrgao=35, cStat=status, xMotivo="Resposta", chCTe=key(number))
    return (
        f'<procEventoCTe {_NAMESPACE} versao="4.00"><eventoCTe versao="4.00">'
        f'<infEvento Id="{name}">{request}</infEvento>{_signature(name)}</eventoCTe>'
        f'<retEventoCTe versao="4.00">{_tags(infEvento=reply + _tags(tpEvento=kind))}</retEventoCTe>'
        "</procEventoCTe>"
    ).encode()
