-- The share of partner-windows whose partner was blocked in the next 60 days, by band of S.
-- Figure 5 of the B-tests paper. The var `predictor` chooses the B-test.
{{ config(enabled=btests.has_input('applications') and btests.has_input('investigations')) }}

with

windows as ({{ btests.windows_by_band_of_s(ref('btests', 'btests__metrics')) }}),

investigations as (select * from {{ ref('btests', 'stg_btests__investigations') }}),

followed as (
    select
        windows.s_from,
        count(investigations.blocked_on) > 0 as was_blocked
    from windows
    left join investigations
        on
            windows.partner_id = investigations.partner_id
            and windows.window_end < investigations.blocked_on
            and investigations.blocked_on <= {{ btests.add_days('windows.window_end', 60) }}
    group by windows.window_key, windows.s_from
)

select
    s_from,
    count(*) as partner_windows,
    {{ btests.ratio('count(case when was_blocked then 1 end)', 'count(*)') }} as blocked_share
from followed
group by s_from
order by s_from
