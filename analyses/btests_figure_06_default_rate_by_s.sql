-- The default rate of the loans inside partner-windows, by band of S.
-- Figure 6 of the B-tests paper. The var `predictor` chooses the B-test.
{{ config(enabled=btests.has_input('applications')) }}

with

windows as ({{ btests.windows_by_band_of_s(ref('btests', 'btests__metrics')) }}),

loans as (
    select * from {{ ref('btests', 'int_btests__ledger') }}
    where contracts = 1
)

select
    windows.s_from,
    count(*) as contracts,
    {{ btests.ratio('sum(loans.defaults)', 'count(*)') }} as default_rate
from windows
inner join loans
    on windows.partner_id = loans.partner_id and loans.entry_day between windows.window_start and windows.window_end
group by windows.s_from
order by windows.s_from
