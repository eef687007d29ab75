＃ 管理室の設定表
ＳＩＰ：　
　listen：１２７．０．０．１：５０６０
rtp：　{ports：２００００－２０９９９,　timeout:　９０　ｓ}　
lines:
　-　name：ロビー　
　　number：　（０３）　５５５５ー０１００
　　server: ｐｂｘ.example.net：5060
　　username　：１００１
　　password：0123\a~B
　　channels:　４　# 同時通話
　
　　ports：　# 電話機
　　　- {name：red, role：Dedicated}
　　　- name: "desk"　
　　　　caller_id: ＯＮ
