-- The default rate of the loans inside partner-windows, by band of S.
-- Figure 6 of the B-tests paper. The var `predictor` chooses the B-test.
{{ config(enabled=btests.has_input('applications')) }}
{% set fit = btests.fit() %}

with

windows as ({{ btests.windows_by_band_of_s() }}),

loans as (
    select * from {{ ref('btests', 'stg_btests__applications') }}
    where {{ btests.is_known_loan(fit.dates.known_until, fit.input.has_amount) }}
)

select
    windows.s_from,
    count(*) as contracts,
    {{ btests.ratio('sum(loans.defaulted)', 'count(*)') }} as default_rate
from windows
inner join loans
    on windows.partner_id = loans.partner_id and loans.applied_on between windows.window_start and windows.window_end
group by windows.s_from
order by windows.s_from
