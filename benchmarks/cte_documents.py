"""Made-up CT-e and events, complete enough for the official schemas. The tests use them too."""

from collections.abc import Sequence

Place = tuple[str, str, str]
"""IBGE code, name and state."""
Measures = Sequence[tuple[str, str, float]]
"""The unit's code, the name and the amount of each."""
Corrections = Sequence[tuple[str, str, str, int]]
"""The group, the field, its new text, and which item it is in, or 0."""

SAO_PAULO: Place = ("3550308", "SAO PAULO", "SP")
BAURU: Place = ("3506003", "BAURU", "SP")
CANCELLATION, LETTER = "110111", "110110"
_LATER = "2025-03-11T09:00:00-03:00"
_NAMESPACE = 'xmlns="http://www.portalfiscal.inf.br/cte"'
_CNPJ = "11222333000181"
_XMLDSIG = "http://www.w3.org/2000/09/xmldsig#"
_CANONICAL = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"


def key(number: int, month: str = "2503", code: int | None = None, issuer: str = _CNPJ) -> str:
    """`code` is the part that a system draws at random, and may draw again when it resends a document."""
    return f"35{month}{issuer}57001{number:09d}1{number if code is None else code:08d}0"


def _key_of(document: int | str) -> str:
    return key(document) if isinstance(document, int) else document


def _tags(**fields: object) -> str:
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in fields.items())


_TAX = _tags(ICMS=_tags(ICMS00=_tags(CST="00", vBC="150.00", pICMS="12.00", vICMS="18.00")))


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


def _head(own: str, moment: str, environment: int, kind: int, modal: str, service: int) -> str:
    head = _tags(
        cUF=own[:2], cCT=own[35:43], CFOP=5353, natOp="TRANSPORTE", mod=57, serie=1, nCT=int(own[25:34])
    )
    head += _tags(dhEmi=moment, tpImp=1, tpEmis=1, cDV=0, tpAmb=environment, tpCTe=kind, procEmi=0, verProc=1)
    return head + _tags(cMunEnv=SAO_PAULO[0], xMunEnv=SAO_PAULO[1], UFEnv="SP", modal=modal, tpServ=service)


def _protocol(own: str, status: int, environment: int = 1, layout: str = "4.00") -> str:
    reply = _tags(tpAmb=environment, verAplic="SP", chCTe=own, dhRecbto=_LATER, nProt="135250000000001")
    reply += _tags(cStat=status, xMotivo="Resposta")
    return f'<protCTe versao="{layout}">{_tags(infProt=reply)}</protCTe>'


def _cargo(measures: Measures) -> str:
    return _tags(vCarga="9000.00", proPred="DIVERSOS") + "".join(
        _tags(infQ=_tags(cUnid=unit, tpMed=name, qCarga=f"{amount:.4f}")) for unit, name, amount in measures
    )


def _by_road(layout: str) -> str:
    return f'<infModal versaoModal="{layout}">{_tags(rodo=_tags(RNTRC="12345678"))}</infModal>'


def cte(
    number: int | str,
    origin: Place = SAO_PAULO,
    destination: Place = BAURU,
    measures: Measures = (("01", "PESO BRUTO", 1000),),
    day: str = "2025-03-10",
    *,
    layout: str = "4.00",
    kind: int = 0,
    refers_to: int | str = 0,
    status: int | None = 100,
    environment: int = 1,
    time: str = "21:30:00-03:00",
    modal: str = "01",
    service: int = 0,
    follows: Sequence[int | str] = (),
) -> bytes:
    """Documents go by number or by key. With no `status` it has no protocol.

    `kind` is tpCTe: 1 complements the document that it `refers_to`, 2 annuls it, and 3 replaces it.
    `service` is tpServ: from 1 to 4, it carries the cargo of those that it `follows`.
    """
    own = _key_of(number)
    head = _head(own, f"{day}T{time}", environment, kind, modal, service)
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
        imp=_TAX,
    )
    if kind == 1:
        body += _tags(infCteComp=_tags(chCTe=_key_of(refers_to)))
    elif kind == 2:
        body += _tags(infCteAnu=_tags(chCte=_key_of(refers_to), dEmi=day))
    else:
        normal = _tags(infCarga=_cargo(measures), infDoc=_tags(infNFe=_tags(chave=key(1))))
        normal += (_earlier(follows) if follows and service != 4 else "") + _by_road(layout)
        normal += _tags(infCteSub=_tags(chCte=_key_of(refers_to))) if kind == 3 else ""
        body += _tags(infCTeNorm=normal + (_multimodal(follows) if service == 4 else ""))
    signed = f'<infCte versao="{layout}" Id="CTe{own}">{body}</infCte>{_signature("CTe" + own)}'
    if status is None:
        return f"<CTe {_NAMESPACE}>{signed}</CTe>".encode()
    return _root("cteProc", _tags(CTe=signed) + _protocol(own, status, environment, layout), layout)


def _root(tag: str, inside: str, layout: str = "4.00") -> bytes:
    declaration = '<?xml version="1.0" encoding="UTF-8"?>'
    return f'{declaration}<{tag} {_NAMESPACE} versao="{layout}">{inside}</{tag}>'.encode()


def _earlier(documents: Sequence[int | str]) -> str:
    keys = "".join(_tags(idDocAntEle=_tags(chCTe=_key_of(each))) for each in documents)
    issuer = _tags(CNPJ=_CNPJ, IE="111222333444", UF="SP", xNome="EMPRESA INVENTADA LTDA", idDocAnt=keys)
    return _tags(docAnt=_tags(emiDocAnt=issuer))


def _multimodal(documents: Sequence[int | str]) -> str:
    return _tags(
        infServVinc="".join(
            _tags(infCTeMultimodal=_tags(chCTeMultimodal=_key_of(each))) for each in documents
        )
    )


def simplified(
    number: int | str,
    routes: Sequence[tuple[Place, Place]],
    measures: Measures = (("01", "02", 1000),),
    follows: Sequence[int | str] = (),
) -> bytes:
    """With `follows`, it is a redespacho whose routes each carry the cargo of one of those."""
    own = _key_of(number)
    head = _head(own, "2025-03-10T21:30:00-03:00", 1, 5, "01", 2 if follows else 0)
    body = _tags(
        ide=head + _tags(UFIni=routes[0][0][2], UFFim=routes[0][1][2], retira=1),
        emit=_party("enderEmit", SAO_PAULO) + _tags(CRT=3),
        toma=_tags(toma=0, indIEToma=1) + _party("enderToma", SAO_PAULO),
        infCarga=_cargo(measures),
    )
    for at, (origin, destination) in enumerate(routes):
        route = _tags(cMunIni=origin[0], xMunIni=origin[1], cMunFim=destination[0], xMunFim=destination[1])
        route += _tags(vPrest="50.00", vRec="50.00")
        if follows:
            route += _tags(infDocAnt=_tags(chCTe=_key_of(follows[at]), tpPrest=1))
        else:
            route += _tags(infNFe=_tags(chNFe=key(1)))
        body += f'<det nItem="{at + 1}">{route}</det>'
    body += _by_road("4.00") + _tags(imp=_TAX, total=_tags(vTPrest="150.00", vTRec="150.00"))
    signed = f'<infCte versao="4.00" Id="CTe{own}">{body}</infCte>{_signature("CTe" + own)}'
    return _root("cteSimpProc", _tags(CTeSimp=signed) + _protocol(own, 100))


def reply(number: int | str, status: int) -> bytes:
    """To a document that was sent, as a file of its own."""
    verdict = _tags(tpAmb=1, cUF=35, verAplic="SP", cStat=status, xMotivo="Resposta")
    return _root("retCTe", verdict + _protocol(_key_of(number), status))


def query_reply(number: int | str, status: int) -> bytes:
    """Today's `status` of a document that was authorised."""
    verdict = _tags(tpAmb=1, verAplic="SP", cStat=status, xMotivo="Resposta", cUF=35)
    return _root(
        "retConsSitCTe", f'{verdict}<protCTe versao="4.00">{_protocol(_key_of(number), 100)}</protCTe>'
    )


def _request(own: str, kind: str, sequence: int, corrections: Corrections) -> str:
    name = f"ID{kind}{own}{sequence:03d}"
    detail = _tags(descEvento="Cancelamento", nProt="135250000000001", xJust="Emitido com dados errados")
    changes = "".join(
        _tags(
            infCorrecao=_tags(grupoAlterado=group, campoAlterado=field, valorAlterado=text)
            + (_tags(nroItemAlterado=item) if item else "")
        )
        for group, field, text, item in corrections
    )
    detail = (
        _tags(evCCeCTe=_tags(descEvento="Carta de Correcao") + changes)
        if changes
        else _tags(evCancCTe=detail)
    )
    request = _tags(
        cOrgao=35, tpAmb=1, CNPJ=_CNPJ, chCTe=own, dhEvento=_LATER, tpEvento=kind, nSeqEvento=sequence
    )
    request += f'<detEvento versaoEvento="4.00">{detail}</detEvento>'
    return f'<infEvento Id="{name}">{request}</infEvento>{_signature(name)}'


def _answer(own: str, kind: str, sequence: int, status: int) -> str:
    verdict = _tags(tpAmb=1, verAplic="SP", cOrgao=35, cStat=status, xMotivo="Resposta", chCTe=own)
    return _tags(infEvento=verdict + (_tags(tpEvento=kind, nSeqEvento=sequence) if kind else ""))


def event(
    number: int | str,
    kind: str = CANCELLATION,
    status: int | None = 135,
    sequence: int = 1,
    corrections: Corrections = (),
) -> bytes:
    """With the tax authority's reply, unless it has no `status`."""
    request = _request(_key_of(number), kind, sequence, corrections)
    if status is None:
        return _root("eventoCTe", request)
    answer = _answer(_key_of(number), kind, sequence, status)
    return _root(
        "procEventoCTe",
        f'<eventoCTe versao="4.00">{request}</eventoCTe><retEventoCTe versao="4.00">{answer}</retEventoCTe>',
    )


def event_reply(number: int | str, kind: str = CANCELLATION, status: int = 135, sequence: int = 1) -> bytes:
    """As a file of its own. With no `kind`, it does not say what it answers."""
    return _root("retEventoCTe", _answer(_key_of(number), kind, sequence, status))
