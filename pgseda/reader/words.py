"""What the words of a label or a caption say about the numbers beside them.

Words are only evidence. A table in a language that is missing here is read all the same, with a
warning wherever a word would have settled something.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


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
ID = _vocabulary("""
    id no nr num number n index idx code ref reference serial sl sr name unnamed nummer numéro nom
    nombre nome naam nazwa lp código номер название رقم 编号 序号 番号 번호""")
TIME = _vocabulary("""
    time processing duration minute min hour second sec p pt zeit zeiten bearbeitungszeit dauer
    bearbeitungszeiten temps durée tiempo duración tempo tempi durata tijd czas süre время 时间""")
TOTAL = _vocabulary("""
    total subtotal sum summe gesamt insgesamt somme suma soma somma totale totaal totaux razem
    celkem toplam summa итого всего сумма المجموع 合计 总计 合計 합계""")
EXTRA = TOTAL | _vocabulary("""
    due duedate deadline date release arrival ready weight priority quantity qty demand cost price
    rate profit penalty average avg mean median max maximum minimum capacity setup ssd sdst
    changeover makespan cmax bound ub lb optimum optimal best seed solution sequence reldue termin
    liefertermin fälligkeit datum priorität menge anzahl gewicht kosten preis rüstzeit rüstzeiten
    échéance délai priorité quantité poids coût prix moyenne fecha entrega plazo prazo prioridad
    prioridade cantidad quantidade peso costo precio promedio scadenza срок приоритет 交期""")
TITLE = _vocabulary("instance problem example exercise flow flowshop shop data matrix table")
_FILLER = _vocabulary("""
    of the per in on for by de di du la h d day week hourly grand upper lower known initial work
    delivery dependent value eur usd""")
_PLAIN = JOB | MACHINE | TIME | _FILLER
_COMPOUND_ID = re.compile(r"(\w{3,}?)s?(?:id|no|nr|num|number|nummer|name)")
_CODE = re.compile(r"(?i)(?:^|\W)([jm])[ _.#-]?\d+(?:\W|$)")
_SIZES = {
    "jobs": r"(?:n[b_]?_?)?jobs|n(?= ?[=:])|(?-i:n)(?= \d+$)|number of jobs?",
    "machines": r"(?:n[b_]?_?)?machines|m(?= ?[=:])|(?-i:m)(?= \d+$)|number of machines?",
}


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """Split into folded words, camelCase too."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return tuple(re.findall(r"[^\W\d_]+", _fold(spaced)))


def mentions(text: str, vocabulary: frozenset[str]) -> bool:
    """Tell whether any word of the text is in the vocabulary."""
    return not vocabulary.isdisjoint(words(text))


def kinds(text: str) -> list[str]:
    """List which of "jobs" and "machines" the text speaks of, in its order."""
    found = []
    for word in words(text):
        compound = _COMPOUND_ID.fullmatch(word)
        forms = {word, compound[1] if compound else word}
        found += ["jobs"] * bool(forms & JOB) + ["machines"] * bool(forms & MACHINE)
    return list(dict.fromkeys(found))


@lru_cache(maxsize=8192)
def kind(label: str) -> str | None:
    """Say what a label such as "J1", "Machine B" or "Welding" names, if it shows."""
    if code := _CODE.search(label[:200]):
        return "jobs" if code[1] in "jJ" else "machines"
    found = kinds(label) or ["machines"] * mentions(label, TRADE)
    return found[0] if len(found) == 1 else None


def heads_labels(label: str) -> bool:
    """Tell a heading such as "Job", "Order no." or "#" from a name such as "Job 1"."""
    if label.lower().startswith(("#", "№", "unnamed:")) and not label[1:].isdigit():
        return True
    if not words(label) or re.search(r"\d", label) or len(label) == 1:
        return False
    telling = [word for word in words(label) if word not in _FILLER]
    return bool(telling) and all(word in ID or kinds(word) for word in telling)


@lru_cache(maxsize=8192)
def is_extra(label: str) -> bool:
    """Tell whether a label says that its numbers are no processing times, as "Due date" does."""
    bare = re.sub(r"[(\[].*", "", label[:200])
    if len(re.findall(r"\d+", bare)) > ("setup" in words(bare)):  # but "Setup M2" is
        return False
    telling = [word for word in words(bare) if word not in _PLAIN and len(word) > 1]
    return bool(telling) and all(word in EXTRA for word in telling)


def stem(label: str) -> str:
    """What "Op 1" and "Op 12" have in common; empty for a label that holds no number."""
    common, numbers = re.subn(r"\d+", "0", label.casefold())
    return common if numbers else ""


def instance_name(captions: Iterable[str]) -> str:
    """Find a name such as "instance car1" in the lines above a table, the nearest first."""
    pattern = r"(?i)\W*+(?:instance|name|problem)[\s:=#]++(\S+)\W*+"
    found = [match[1] for text in captions if (match := re.fullmatch(pattern, text[:200]))]
    return found[-1] if found else ""


def stated_size(caption: str) -> dict[str, int]:
    """Find sizes in words: "jobs: 20", "n = 20", "5 machines"."""
    size: dict[str, int] = {}
    if not re.search(r"(?i)job|machine|\b[nm]\b", caption[:200]):
        return size
    for name, pattern in _SIZES.items():
        before = re.search(rf"(?i)(?<![\d=:] )(?<![\w=:])(\d{{1,6}}) {name}\b", caption[:200])
        after = re.search(rf"(?i)\b(?:{pattern})[ :=]+(\d{{1,6}})\b", caption[:200])
        if found := (before or after) if caption[:1].isdigit() else (after or before):
            size[name] = int(found[1])
    return size
