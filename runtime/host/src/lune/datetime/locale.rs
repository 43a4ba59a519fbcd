//! Formats a date with the names of months and days in a language.

use chrono::format::{Fixed, Item, StrftimeItems};
use chrono::{Datelike, Timelike};

use super::Moment;

/// A language's code, its months, and its days from Monday. A name is `short|rest` or `short=long`.
const LANGUAGES: &[(&str, &str, &str)] = &[
    (
        "de",
        "Jan|uar Feb|ruar Mär|z Apr|il Mai Juni Juli Aug|ust Sep|tember Okt|ober Nov|ember Dez|ember",
        "Mo|ntag Di|enstag Mi|ttwoch Do|nnerstag Fr|eitag Sa|mstag So|nntag",
    ),
    (
        "es",
        "ene|ro feb|rero mar|zo abr|il may|o jun|io jul|io ago|sto sep|tiembre oct|ubre nov|iembre dic|iembre",
        "lun|es mar|tes mié|rcoles jue|ves vie|rnes sáb|ado dom|ingo",
    ),
    (
        "fi",
        "Tammi|kuu Helmi|kuu Maalis|kuu Huhti|kuu Touko|kuu Kesä|kuu Heinä|kuu Elo|kuu Syys|kuu Loka|kuu \
         Marras|kuu Joulu|kuu",
        "Ma|anantai Ti|istai Ke|skiviikko To|rstai Pe|rjantai La|uantai Su|nnuntai",
    ),
    (
        "fil",
        "Ene|ro Peb|rero Mar|so Abr|il May|o Hun|yo Hul|yo Ago|sto Set|yembre Okt|ubre Nob|yembre Dis|yembre",
        "Lun|es Mar|tes Miy|erkules Huw|ebes Biy|ernes Sab|ado Lin|ggo",
    ),
    (
        "fr",
        "janv|ier févr|ier mars avr|il mai juin juil|let août sept|embre oct|obre nov|embre déc|embre",
        "lun|di mar|di mer|credi jeu|di ven|dredi sam|edi dim|anche",
    ),
    (
        "he",
        "ינו|אר פבר|ואר מרץ אפר|יל מאי יונ|י יול|י אוג|וסט ספט|מבר אוק|טובר נוב|מבר דצמ|בר",
        "שני שלי|שי רבי|עי חמי|שי שיש|י שבת ראש|ון",
    ),
    (
        "it",
        "gen|naio feb|braio mar|zo apr|ile mag|gio giu|gno lug|lio ago|sto set|tembre ott|obre nov|embre dic|embre",
        "lun|edì mar|tedì mer|coledì gio|vedì ven|erdì sab|ato dom|enica",
    ),
    (
        "ja",
        "1月 2月 3月 4月 5月 6月 7月 8月 9月 10月 11月 12月",
        "月|曜日 火|曜日 水|曜日 木|曜日 金|曜日 土|曜日 日|曜日",
    ),
    (
        "pl",
        "sty|czeń lut|y mar|zec kwi|ecień maj cze|rwiec lip|iec sie|rpień wrz|esień paź|dziernik lis|topad gru|dzień",
        "pon|iedziałek wt|orek śr|oda czw|artek pt=piątek sob|ota niedz|iela",
    ),
    (
        "pt",
        "Jan|eiro Fev|ereiro Mar|ço Abr|il Mai|o Jun|ho Jul|ho Ago|sto Set|embro Out|ubro Nov|embro Dez|embro",
        "seg=Segunda-feira ter=Terça-feira qua=Quarta-feira qui=Quinta-feira sex=Sexta-feira sáb=Sábado dom=Domingo",
    ),
    (
        "pt-br",
        "jan|eiro fev|ereiro mar|ço abr|il mai|o jun|ho jul|ho ago|sto set|embro out|ubro nov|embro dez|embro",
        "seg|unda-feira ter|ça-feira qua|rta-feira qui|nta-feira sex|ta-feira sáb|ado dom|ingo",
    ),
    (
        "tr",
        "Oca|k Şub|at Mar|t Nis|an May|ıs Haz|iran Tem|muz Ağu|stos Eyl|ül Eki|m Kas|ım Ara|lık",
        "Pzt=Pazartesi Sal|ı Çar|şamba Per|şembe Cum|a Cmt=Cumartesi Paz|ar",
    ),
];

/// An unknown locale, such as `de-at`, stands for its language or else for English. None if the pattern is invalid.
pub fn format(time: Moment, pattern: &str, locale: &str) -> Option<String> {
    let locale = locale.to_ascii_lowercase().replace('_', "-");
    let codes = [&*locale, locale.split('-').next().unwrap_or_default()];
    let language = codes.iter().find_map(|code| LANGUAGES.iter().find(|language| language.0 == *code));
    let translate = |item: &Item| {
        let (&(code, months, days), Item::Fixed(field)) = (language?, item) else { return None };
        let (month, day) = (time.month0(), time.weekday().num_days_from_monday());
        match field {
            Fixed::ShortMonthName => Some(names(months, month)?.0.into()),
            Fixed::LongMonthName => Some(names(months, month)?.1),
            Fixed::ShortWeekdayName => Some(names(days, day)?.0.into()),
            Fixed::LongWeekdayName => Some(names(days, day)?.1),
            Fixed::LowerAmPm | Fixed::UpperAmPm if code == "ja" => {
                Some(if time.hour12().0 { "午後" } else { "午前" }.into())
            }
            _ => None,
        }
    };
    let items =
        StrftimeItems::new(pattern).map(|item| translate(&item).map_or(item, |name| Item::OwnedLiteral(name.into())));
    let mut text = String::new();
    time.format_with_items(items.collect::<Vec<_>>().iter()).write_to(&mut text).ok().map(|()| text)
}

/// The short and the long form.
fn names(list: &str, index: u32) -> Option<(&str, String)> {
    let name = list.split(' ').nth(index as usize)?;
    let (short, long) = name.split_once('=').unwrap_or((name.split('|').next()?, name));
    Some((short, long.replace('|', "")))
}
