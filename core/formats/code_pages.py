"""Tells the code page of text that is not Unicode, or which code pages it may be in."""

import re

_SAMPLE = 200_000
# Signs that are frequent in each language or in its workshops. In a wrong code page, few of them turn up.
_FREQUENT = {
    "gb18030": (
        "工件序机器床车铣钻磨镗刨锯焊冲压切割热处理检验装配包清洗喷漆涂抛光数控加中心设备时间订单号名称量交期日"
        "产品零料材钢铁铝铜轴齿轮法兰盘板壳体箱盖座架套销螺栓母管杆片线台组班次准换型模具夹运输搬卸站仓库上下"
        "大小一二三四五六七八九十甲乙丙丁精粗外内圆平面孔立卧式激折弯剪打去毛刺开始结束完成状态优先级高低计划"
        "生的是在不有和人为以要可用分钟秒月年周客户注说明编任务作业艺路步骤顺标总合支底前后左右主电动泵阀"
    ),
    "cp950": (
        "工件序機器床車銑鑽磨鏜搪刨鋸焊銲沖衝壓切割熱處理檢驗裝配包清洗噴漆塗拋光數控加中心設備時間訂單號名稱量"
        "交期日產品零料材鋼鐵鋁銅軸齒輪法蘭盤板殼體箱蓋座架套銷螺栓母管桿片線台臺組班次準換型模具夾運輸搬卸站倉"
        "庫上下大小一二三四五六七八九十甲乙丙丁精粗外內圓平面孔立臥式雷射折彎剪打去毛邊開始結束完成狀態優先級高"
        "低計劃生的是在不有和人為以要可用分鐘秒月年週客戶註說明編任務作業製程步驟順標總合支底前後左右主電動泵閥"
    ),
    "cp949": (
        "작업공정기계설비시간선반밀링드릴연삭절단용접조립검사포장도세척열처리프레스가순서번호명칭품제부수량납일자"
        "주문고객자재생산준완료대진행상태우위분초월년라인터머닝센보탭핑커버축어판브래킷플랜지샤트하징베볼너파이"
        "의는을를에한다로및형소중외내경평면원통홀성금출압송운창입동모펌밸실린더롤러핀틀구멍황마무전후좌방차회코"
        "미크그오아타바나디치체케캡팅블록임유니사양호"
    ),
    "cp932": (
        "工程機械時間作業旋盤研削切断溶接組立検査包装塗洗浄熱処理加番号名称品製部数量納期注文材料設備段取完了開始"
        "終軸歯車板台大小上下中一二三穴外内径平面仕荒"
    ),
}
_PUNCTUATION = "—–\xa0、，。：；（）【】×／－　"
_KANA = re.compile("[\u3041-\u30ff]")


def likely_code_pages(data: bytes) -> list[str]:
    """The likeliest first. There are several only if the text is too short to tell."""
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    shares = {page: share for page in _FREQUENT if (share := _frequent_share(sample, page)) is not None}
    ranked = sorted(shares, key=shares.__getitem__, reverse=True)
    if ranked and shares[ranked[0]] >= 0.3:
        # Of two or three signs, one may be frequent by chance.
        best, signs = shares[ranked[0]], len(set(_wide_signs(sample, ranked[0]) or ()))
        is_weak = (signs < 4 and best < 1) or (signs == 1 and ranked[0] != "gb18030")
        return [
            page
            for page in ranked
            if shares[page] > 0.6 * best or (is_weak and _is_everyday_text(sample, page))
        ]
    if plausible := [page for page in ranked if _is_everyday_text(sample, page)]:
        # Three signs of Big5 hardly ever all lie where another of these code pages has its own.
        if (
            len(plausible) > 1
            and len(set(_wide_signs(sample, plausible[0]) or ())) > 2
            and "gb18030" in plausible
        ):
            plausible = [page for page in plausible if page != "cp950" or not _is_strictly(sample, "gb2312")]
        # Chinese uses rows of the table that Korean and Big5 leave to rare signs, so a long text tells.
        long = len(set(sample.decode(plausible[0], "ignore"))) > 60 + len(
            set(sample.decode("ascii", "ignore"))
        )
        narrow = [page for page in plausible if page != "gb18030"]
        return (narrow or plausible)[:1] if long else plausible
    high = sum(map(len, re.findall(rb"[\x80-\xff]+", sample)))
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) < high / 2:
        # Read as Western, Polish and Czech letters turn into signs in the middle of words.
        central = rb"[\x8a\x8d-\x8f\x9a\x9d\x9e]|[a-z][\xb3\xb9\xbf\x9c\x9f\xec\xf9][a-z]|\xa3[a-z\xb9]|\xe8k"
        return ["cp1250" if re.search(central, sample) else "cp1252"]
    return [_by_statistics(sample)]


def _wide_signs(sample: bytes, page: str) -> list[str] | None:
    """None if it cannot be in that code page, or its wide signs stand inside Latin words."""
    text = sample.decode(page, "replace")
    signs = re.findall("[^\0-\x7f]", text)
    inside_words = len(re.findall("[A-Za-z][^\0-\x7f—–\xa0][a-z]|[a-z][^\0-\x7f—–\xa0](?![^\0-\x7f])", text))
    return None if "\ufffd" in text[:-1] or not signs or inside_words > 0.4 * len(signs) else signs


def _frequent_share(sample: bytes, page: str) -> float | None:
    if (signs := _wide_signs(sample, page)) is None:
        return None
    distinct = set(signs) - set(_PUNCTUATION) or set(signs)
    frequent = _FREQUENT[page] + _PUNCTUATION
    return sum(sign in frequent or (page == "cp932" and bool(_KANA.match(sign))) for sign in distinct) / len(
        distinct
    )


def _is_everyday_text(sample: bytes, page: str) -> bool:
    """Whether nearly all its signs are in the part of the code page that holds those in daily use."""
    first, last = {
        "gb18030": (b"\xb0", b"\xd8"),
        "cp950": (b"\xa4", b"\xc7"),
        "cp949": (b"\xb0", b"\xc9"),
        "cp932": (b"\x82", b"\x99"),
    }[page]
    strict = {"gb18030": "gb2312", "cp949": "euc_kr"}.get(page, page)
    signs = [sign for sign in _wide_signs(sample, page) or () if sign not in _PUNCTUATION]
    everyday = sum(first <= sign.encode(strict, "ignore") < last for sign in signs)
    return everyday >= (0.6 if page == "gb18030" else 0.95) * len(signs) > 0


def _is_strictly(sample: bytes, encoding: str) -> bool:
    return "\ufffd" not in sample.decode(encoding, "replace")[:-1]


def _by_statistics(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    if re.search(rb"[\xc0-\xdf][\xe0-\xff]{3}", sample) and not re.search(rb"[\x81-\x90\xa1-\xa7]", sample):
        return "cp1251"  # capitalised words; too short a text for the statistics to tell
    best = from_bytes(
        sample, cp_isolation=[*_FREQUENT, "cp1252", "cp1250", "cp1251", "cp1253", "cp1254"]
    ).best()
    return best.encoding if best else "cp1252"
