"""What the words of a label or a caption say about the numbers beside them.

Words are only evidence. A table in a language that is missing here is read all the same, with a
warning wherever a word would have settled something.
"""

import re
import unicodedata
from functools import lru_cache

from pgseda.reader.cells import is_text


def _fold(text: str) -> str:
    """Drop case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _vocabulary(text: str) -> frozenset[str]:
    """The words, and the plurals that a final s makes of them."""
    return frozenset(word + ending for word in _fold(text).split() for ending in ("", "s"))


JOB = _vocabulary("""
    job njob task order product part item batch batches lot piece workpiece article sku auftrag
    aufträge produkt teil artikel werkstück tâche travail travaux commande produit trabajo tarea
    pedido orden producto pieza trabalho tarefa ordem produto peça lavoro lavori commessa ordine
    prodotto pezzo taak opdracht zadanie zadania zlecenie zakázka úloha iş işler sipariş ürün jobb
    työ munka pekerjaan работа работы задание задача заказ деталь изделие робота замовлення
    εργασία مهمة المهمة وظيفة الوظيفة عمل العمل 工件 作业 任务 订单 产品 ジョブ 仕事 製品 작업""")
MACHINE = _vocabulary("""
    machine nmachine mach mc stage station workstation operation op step processor resource
    maschine maschinen arbeitsgang poste étape máquina etapa estación operación operação macchina
    macchine fase maszyna maszyny stroj makine makina maskin kone gép mesin станок станки машина
    машины операция верстат μηχανή آلة الآلة 机器 机床 设备 工序 機械 マシン 工程 기계""")
TRADE = _vocabulary("""
    cut cutting saw sawing drill drilling mill milling lathe turning grind grinding weld welding
    paint painting sanding polish polishing assemble assembly pack packing packaging printing
    washing drying finishing inspection testing bending planing oven""")
NAME = _vocabulary("name description bezeichnung nom nombre nome naam nazwa название 名称")
CODE = _vocabulary("code código ref reference index serial")  # an id, but perhaps a machine
_NO = _vocabulary("id no nr num number n idx sl sr nummer numéro lp номер رقم 编号 序号 番号 번호")
STEP = frozenset({"operation", "op", "step", "sequence", "seq"})
ID = NAME | CODE | _NO | {"unnamed"}
TIME = _vocabulary("""
    time processing duration minute min hour second sec p pt zeit zeiten bearbeitungszeit dauer
    bearbeitungszeiten temps durée tiempo duración tempo tempi durata tijd czas süre время 时间""")
TOTAL = _vocabulary("""
    total subtotal sum summe gesamt insgesamt somme suma soma somma totale totaal totaux razem
    celkem toplam summa итого всего сумма المجموع 合计 总计 合計 합계""")
MEAN = _vocabulary("average avg mean moyenne promedio")
SUMMARY = TOTAL | MEAN | _vocabulary("median max maximum minimum")
SOLUTION = _vocabulary("solution best optimum optimal makespan cmax completion bound ub lb seed")
# What jobs have besides their times. No machine has such a name.
JOB_DATA = _vocabulary("""
    due duedate deadline date weight priority quantity qty demand cost price profit penalty termin
    liefertermin fälligkeit datum priorität menge anzahl gewicht kosten preis échéance délai
    priorité quantité poids coût prix fecha plazo prazo prioridad prioridade cantidad quantidade
    peso costo precio scadenza срок приоритет 交期""")
# Data of other problems, in which the same job order would have another makespan.
VARIANT = _vocabulary("""
    setup ssd sdst changeover rüstzeit rüstzeiten release arrival ready reldue factory factories
    buffer lag""")
EXTRA = SUMMARY | SOLUTION | JOB_DATA | VARIANT | _vocabulary("rate capacity sequence entrega")
TITLE = _vocabulary("instance problem example exercise flow flowshop shop data matrix table")
HEADLINE = TITLE | _vocabulary("""
    plan schedule version revision rev page week month year quarter day woche kw jahr semaine année
    semana año settimana tydzień неделя""")
_COUNT = _vocabulary("number no num count parallel per available anzahl nombre número liczba")
_FILLER = _vocabulary("""
    of the per in on for by de di du la h d day week hourly grand upper lower known initial work
    delivery dependent value eur usd""")
_PLAIN = JOB | MACHINE | TIME | _FILLER
_COMPOUND_ID = re.compile(r"(\w{3,}?)s?(?:id|no|nr|num|number|nummer|name)")
_CODE = re.compile(r"(?i)(?:^|\W)([jm])[ _.#-]?\d+(?:\W|$)")
_NUMBERED = re.compile(r"([^\W\d_]+)(?:[ _.#-]*\d+| [A-Z])")
_OWN_WORDS = {  # the terms themselves, which nobody gives as a name to the other kind
    **dict.fromkeys(_vocabulary("j job auftrag trabajo trabalho lavoro работа 工件"), "jobs"),
    **dict.fromkeys(_vocabulary("m mc machine maschine máquina macchina станок 机器"), "machines"),
}
_SIZES = {
    "jobs": r"(?:n[b_]?_?)?jobs|n(?= ?[=:])|(?-i:n)(?= \d+$)|number[ _]?of[ _]?jobs?",
    "machines": (
        r"(?:n[b_]?_?)?(?:machines|mchs)|m(?= ?[=:])|(?-i:m)(?= \d+$)|number[ _]?of[ _]?machines?"
    ),
}


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Split into folded words, camelCase too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?i)\bset[- ]up", "setup", text[:200]))
    return tuple(re.findall(r"[^\W\d_]+", _fold(spaced)))


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    """Return True if any word of the text is in the vocabulary."""
    return not vocabulary.isdisjoint(words(text))


def kinds(text: str) -> list[str]:
    """List which of "jobs" and "machines" the text speaks of, in its order."""
    found = []
    for word in words(text):
        compound = _COMPOUND_ID.fullmatch(word)
        forms = {word, compound[1] if compound else word}
        found += [name for name, known in (("jobs", JOB), ("machines", MACHINE)) if forms & known]
    return list(dict.fromkeys(found))


@lru_cache(maxsize=8192)
def kind(label: str) -> str | None:
    """Say what a label such as "J1", "Machine B" or "Welding" names, if it shows."""
    if code := _CODE.search(label[:200]):
        return "jobs" if code[1] in "jJ" else "machines"
    found = kinds(label) or (["machines"] if mentions(label, TRADE) else [])
    return found[0] if len(found) == 1 else None


def vote(labels: list[str] | None) -> str | None:
    """Say what at least half of the labels name."""
    votes = [kind(label) for label in (labels or [])[:200]]
    found = [name for name in ("jobs", "machines") if 2 * votes.count(name) >= len(votes) > 0]
    return found[0] if len(found) == 1 else None


@lru_cache(maxsize=8192)
def heads_labels(label: str) -> bool:
    """Return True for a heading such as "Job", "Order no." or "#", but not for "Job 1"."""
    if label.lower().startswith(("#", "№", "unnamed:")) and not re.search(r"^.\W*\d", label):
        return True
    if not words(label) or re.search(r"\d", label) or len(label) == 1:
        return False
    telling = [word for word in words(label) if word not in _FILLER]
    return bool(telling) and all(word in ID or kinds(word) for word in telling)


def is_corner(label: str) -> bool:
    """Return True for a heading that names the jobs or the machines, or both around a backslash."""
    return heads_labels(label) and len(kinds(label)) == 1 + ("\\" in label)


def says_id(heading: str) -> bool:
    """Return True for a heading such as "ID", "#" or "Order no.", which is not a name."""
    return heads_labels(heading) and (mentions(heading, _NO | {"unnamed"}) or not words(heading))


def heads_times(heading: str) -> bool:
    """Return True for a heading such as "Time" or "Processing time (min)"."""
    return bool(words(heading)) and TIME.issuperset(words(heading))


def key_columns(headings: list[str]) -> tuple[int, int] | None:
    """Find the columns headed "Job" and "Machine". "Step" serves if there is no "Machine"."""
    keys = [(kind(name), at) for at, name in enumerate(headings) if heads_labels(name)]
    jobs = [at for what, at in keys if what == "jobs"]
    machines = [at for what, at in keys if what == "machines"]
    if not jobs or not machines:
        return None
    proper = [at for at in machines if not mentions(headings[at], STEP)]
    return jobs[-1], proper[0] if proper else machines[-1]


def is_own_word(label: str) -> bool:
    """Return True for "Job" and "Machine" themselves."""
    return _fold(label) in _OWN_WORDS


def numbered_kind(label: str, corner: str) -> str | None:
    """Say what a label such as "J1" or "Machine B" numbers. The corner's own word counts too."""
    found = _NUMBERED.fullmatch(label)
    if not found:
        return None
    word = _fold(found[1])
    if word in _OWN_WORDS:
        return _OWN_WORDS[word]
    return kind(corner) if {word, word + "s"} & set(words(corner)) else None


def is_machine_name(label: str) -> bool:
    """Return True for "Saw", "M2" and "Stage B", but not for "Saw blade"."""
    telling = [word for word in words(label) if len(word) > 1]
    return kind(label) == "machines" and all(word in MACHINE or word in TRADE for word in telling)


def alike(heading: str, neighbour: str) -> bool:
    """Return True for two headings of one kind, such as M1 and M2, or Saw and Drill."""
    same_kind = kind(heading) is not None and kind(heading) == kind(neighbour)
    return stem(heading) == stem(neighbour) != "" or (same_kind and not heads_labels(heading))


@lru_cache(maxsize=8192)
def is_extra(label: str) -> bool:
    """Return True if a label, such as "Due date", says that its numbers are not times."""
    bare = re.sub(r"[(\[].*", "", label[:200])
    if len(re.findall(r"\d+", bare)) > ("setup" in words(bare)):  # but "Setup M2" is
        return False
    telling = [word for word in words(bare) if word not in _PLAIN and len(word) > 1]
    return bool(telling) and all(word in EXTRA for word in telling)


def counts_machines(label: str) -> bool:
    """Return True for a label such as "Number of machines", but not for "Machine number"."""
    said = words(label)
    plural = any(word in MACHINE and word.endswith(("s", "en")) for word in said)
    return plural and not stem(label) and (len(said) == 1 or mentions(label, _COUNT))


def is_variant(label: str) -> bool:
    """Return True if the label speaks of data that a plain flow shop does not have."""
    return mentions(label, VARIANT) or any(map(counts_machines, label[:200].split(", ")))


def is_harmless(label: str) -> bool:
    """Return True if the label names data on which the makespan does not depend."""
    return is_extra(label) and not is_variant(label)


def same_series(label: str, neighbour: str) -> bool:
    """Return True for two labels of one numbered series, such as J3 and J4."""
    return is_text(label) and stem(label) == stem(neighbour) != ""


def stem(label: str) -> str:
    """Return what "Op 1" and "Op 12" have in common; empty for a label that holds no number."""
    common, numbers = re.subn(r"\d+", "0", label.casefold())
    return common if numbers else ""


def stated_size(caption: str) -> dict[str, int]:
    """Find sizes in words: "jobs: 20", "n = 20", "5 machines"."""
    size: dict[str, int] = {}
    if not re.search(r"(?i)job|machine|mchs|\b[nm]\b", caption[:200]):
        return size
    for name, pattern in _SIZES.items():
        before = re.search(rf"(?i)(?<![\d=:] )(?<![\w=:])(\d{{1,6}}) {name}\b", caption[:200])
        after = re.search(rf"(?i)\b(?:{pattern})[ :=]+(\d{{1,6}})\b", caption[:200])
        if found := (before or after) if caption[:1].isdigit() else (after or before):
            size[name] = int(found[1])
    return size
